"""The tables and figures of the five works, typed from their texts and not from the program."""


def _items(text):
    """Expand "F2.1-3 T2.1" to Figure 2.1, Figure 2.2, Figure 2.3 and Table 2.1."""
    labels = []
    for word in text.split():
        kind = {"F": "Figure", "T": "Table"}[word[0]]
        chapter, dot, numbers = word[1:].rpartition(".")
        first, _, last = numbers.partition("-")
        labels += [f"{kind} {chapter}{dot}{n}" for n in range(int(first), int(last or first) + 1)]
    return labels


_APPENDICES = " ".join(f"{kind}{x}.{n}" for x in "BCDEFG" for n in range(1, 7) for kind in "TF")

# In the order in which their captions appear.
NUMBERED = {
    "Macagnan": _items(
        "F2.1-2 T2.1 F2.3 T2.2 F2.4 T2.3 F2.5-6 T2.4 F4.1 T5.1-5 F5.1-4 T5.6-9 F5.5-12 F6.1-6 T6.1 "
        "F6.7 T6.2"
    ),
    "Alvarez": _items(
        "F1.1 T1.1 F1.2 T1.2 F1.3-5 T1.3 F2.1-7 T2.1 F2.8-13 F3.1 T3.1 F4.1 T4.1-2 F4.2 T4.3-7 "
        f"T5.1-3 F5.1-5 TA.1 {_APPENDICES}"
    ),
    "Carvalho and Maciel": _items("T1-4 F1-2"),
    "Adaro and others": [],
    "Souza and others": _items("F1-5 T1 F6 T2"),
}
UNNUMBERED = {
    "Macagnan": ["Annex I", "Annex II"],
    "Adaro and others": ["Unnumbered figure", "Unnumbered table"],
}
ALL_ITEMS = {work: labels + UNNUMBERED.get(work, []) for work, labels in NUMBERED.items()}

# Photographs, sketches, and tables or figures from the literature. They hold no result of the work.
WITHOUT_RESULTS = {
    "Macagnan": _items("F4.1 F6.1-2"),
    "Alvarez": _items("F1.1-5 T1.1-3 F2.1-13 T2.1 F3.1 F4.2"),
    "Souza and others": _items("F1"),
}
# Words that only the text of each work has.
SIGNATURES = {
    "Macagnan": "GRAHAN-1",
    "Alvarez": "PageRank",
    "Carvalho and Maciel": "TABELA 4",
    "Adaro and others": "CALCULOS PARA RIO CUARTO",
    "Souza and others": "Campina Grande",
}
