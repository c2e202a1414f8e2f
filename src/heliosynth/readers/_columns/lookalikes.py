"""Titles of radiation that looks like the global horizontal, and is not."""

import re

from heliosynth.readers._tables.decoding import fold

_TILTED = "on a tilted plane"
# Stems stand without a word's edge where names run together, as in GlobInc or clearskyghi.
_KINDS = {
    "above the atmosphere": (
        r"extra ?(?:t|atm|r|h)|exo ?atm|ex ?terr|ausserird|ausserhalb|buitenaards|astronom"
        r"|\b(?:top\w?|tope|sommet|hors|fuera|fora|fuori|limite?|above|outside|ober\w+|rand)\b.*atmos"
        r"|atmos\w* ?(?:top|ober)|\b(?:extra\w*|ext|etr\w*|eth|et rad\w*|toa\w*|\w+toa|tisr|rsdt"
        r"|swtdn|swdnt\w?|[ghiqr]0h?|^[ghiqr] [0o]|[ghi]o|ra|angot|pot|poten[tcz]i?[ae]l\w*)\b"
        r"|大気外|大气层?[外顶]|天文|внеатмосф|заатмосф"
    ),
    "that of a clear sky": (
        r"clear|clr|cloud ?(?:less|free)|no clouds?|wolken(?:los|frei)|unbewolkt|onbewolkt|despejad"
        r"|\b(?:ceu|cielo|ciel|dia) (?:de )?(?:cla|limp|seren|sem|sin|sans)|sin nubes|sem nuvens"
        r"|\bklar\w* ?himmel|heldere?|th?eor[ei]t?i|ineichen|haurwitz|bezchmurn"
        r"|\b(?:cs|csky|cs ?ghi|ghi ?cs?|gcs|gc|rs ?[o0]|ssrdc|rsdscs|swdn[bt]?c)\b"
        r"|晴空|快晴|晴天|ясно|безоблач"
    ),
    _TILTED: (
        r"tilt|inclin|geneigt|neigung|hellend|schuin|pochyl|nachyl|lutande|of ?array|in ?plane"
        r"|modul(?:eben|flach)|(?:glob|beam|diff?s?)(?:inc|eff)"
        r"|vertical|vertikal|senkrecht|facade|fassade|facing"
        r"|track(?:er|ing)|albedo"
        r"|\b(?:\w?poa\w*|[gbd]ti\d?|gii|git|gk|slope[ds]?|glob (?:eff|inc))\b"
        r"|\bincl\b(?! dif)|^[gh][bdr]? i\b"
        r"|傾斜|倾斜|斜面|경사|наклон"
    ),
}
# These also occur in the titles of level sensors.
_HINTS_OF_TILT = re.compile(
    r"\b(?:plan[eo]?|piano|\w*ebene|vlak|array|modul\w*|panel\w*|paine\w+|[ck]oll?e[ck]?tor\w*"
    r"|rear|back|front|south|north|east|west|sud|opt\w*|[gh]t|[1-9]\d ?(?:deg\w*|grad|graus))\b"
)
_ANGLE = re.compile(r"(?<![\d.,])[1-9]\d ?°(?! ?[nsewcf\d])")
_LEVEL = re.compile(r"hori[zs]|orizz|\bghi\b|水平")
_PATTERNS = {kind: re.compile(fold(pattern)) for kind, pattern in _KINDS.items()}


def is_level(text: str) -> bool:
    """Tell whether a text speaks of the horizontal."""
    return bool(_LEVEL.search(fold(text).replace("_", " ")))


def lookalike(title: str, *, by_hints: bool = True) -> str | None:
    """Say what a column's radiation is, if its title shows that it is not that on level ground."""
    spaced = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title)).replace("ß", "ss")
    name = " ".join(re.findall(r"[^\W_]+", spaced))
    name = re.sub(r"\b(?:tilt|slope) 0\b(?! \d*[1-9])|\b0 (?:deg\w* )?tilt\b", "horizontal", name)
    for kind, pattern in _PATTERNS.items():
        if pattern.search(name):
            return kind
    hinted = _HINTS_OF_TILT.search(name) or _ANGLE.search(spaced)
    return _TILTED if by_hints and hinted and not is_level(name) else None
