"""Any text as LaTeX source that prints that text."""

import re
import unicodedata

# LaTeX names a Greek letter as Unicode does, apart from one spelling.
_GREEK = {
    sign: rf"$\{name if sign.islower() else name.capitalize()}$".replace("amda", "ambda")
    for sign in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for name in [unicodedata.name(sign).split()[-1].lower()]
}
_REPLACEMENTS = str.maketrans(
    {sign: rf"\{sign}" for sign in "{}$&#%_"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": "$<$",
        ">": "$>$",
        "|": r"\textbar{}",
        '"': "''",
        "`": "{}`",
        # At the start of a row, these would be read as options of the line break before it.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "\N{NO-BREAK SPACE}": "~",
        "\N{MINUS SIGN}": "$-$",
        # Without the package cm-super, the text forms of these four would be bitmap fonts.
        "°": r"$^\circ$",
        "±": r"$\pm$",
        "×": r"$\times$",
        "\N{MICRO SIGN}": r"$\mu$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
        "≠": r"$\neq$",
        "≈": r"$\approx$",
        "∞": r"$\infty$",
        "√": r"$\surd$",
        "′": "$'$",
        "\N{COMBINING MACRON}": r"\llap{\={}}",
    }
    | _GREEK
)
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}


def latex_text(text: str) -> str:
    """Escape text, and spell the Greek letters and mathematical signs that pdfLaTeX lacks."""
    spaced = re.sub(r"[^\S\xa0]+", " ", unicodedata.normalize("NFC", text))
    visible = "".join(sign for sign in spaced if sign.isprintable() or sign == "\xa0")
    scripted = re.sub(r"[^\x00-\x7f]", _as_script, visible.translate(_REPLACEMENTS))
    # Two hyphens would be joined into a dash, and a number must stay with its per cent sign.
    return re.sub("-(?=-)", "-{}", scripted).replace(r" \%", r"~\%")


def latex_number(cell: str) -> str:
    """Do as ``latex_text``, with true minus signs, powers of ten and infinities."""
    if power := re.fullmatch(r"(-?[\d.]+)e([-+]\d+)", cell):
        return rf"${power[1]}\times10^{{{int(power[2])}}}$"
    signed = re.sub(r"(?<![\w.])-(?=[\d.]|inf)", "\N{MINUS SIGN}", cell)
    return latex_text(re.sub(r"\binf\b", "∞", signed))


def needs_unicode_engine(source: str) -> bool:
    """Say whether LaTeX source has letters, such as Chinese ones, that pdfLaTeX cannot set."""
    return re.search("[^\x00-\u017f\u0218-\u021b\u2010-\u2026€]", source) is not None


def _as_script(match: re.Match[str]) -> str:
    kind, _, code = unicodedata.decomposition(match[0]).partition(" ")
    if kind not in _SCRIPTS or " " in code:
        return match[0]
    return f"{_SCRIPTS[kind]}{{{chr(int(code, 16)).translate(_REPLACEMENTS)}}}"
