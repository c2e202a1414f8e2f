"""Choose installed fonts that have all the characters of a figure's text."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, fontManager

_SHIPPED = "DejaVu Sans"
_MOST_QUOTED = 12


def font_families(wanted: Sequence[str], text: str) -> tuple[list[str], list[str]]:
    """Return the families in which to look for each character, and warnings on what is missing.

    Args:
        wanted: The main font's name, then those of the fallback fonts.
        text: All that the figure has to write.
    """
    families, warnings = [], []
    for name in wanted:
        if installed := installed_as(name):
            families.append(installed)
        else:
            warnings.append(
                f"The font '{name}' is not installed, so the figures use {_SHIPPED} in its place. "
                "Install it, or name another in the config's section figures. "
                f"{_hint(name)}"
            )
    families = list(dict.fromkeys([*families, _SHIPPED]))
    missing = [sign for sign in dict.fromkeys(text) if sign.isprintable() and not sign.isascii()]
    for family in _candidates(list(families)):
        lacking = _lacking(family, missing)
        if lacking != missing and family not in families:
            families.append(family)
        if not (missing := lacking):
            return families, warnings
    return families, [
        *warnings,
        f"No installed font has the characters {''.join(missing[:_MOST_QUOTED])}, so the figures "
        "show boxes in their place. Install a font that has them, and add its name to the config "
        "key figures.fallback_fonts. For Chinese, Japanese and Korean, 'WenQuanYi Micro Hei' will "
        "do; on Debian and Ubuntu it is the package fonts-wqy-microhei.",
    ]


def _hint(name: str) -> str:
    nearest = get_close_matches(name, sorted(_known_families()), n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return "DejaVu Sans, DejaVu Serif and STIXGeneral, which resembles Times, are always there."


def _candidates(first: list[str]) -> Iterator[str]:
    """Yield the chosen families, and only then search the system for others."""
    yield from first
    _add_new_fonts()
    # Publishers ask for TrueType outlines, which the Noto CJK fonts and .otf files do not have.
    fonts = sorted(
        (font.fname.lower().endswith(".otf") or "CJK" in font.name, font.name)
        for font in fontManager.ttflist
        if not _is_special(font.fname)
    )
    yield from dict.fromkeys(name for _, name in fonts)


def _is_special(file: str) -> bool:
    """Say whether a font draws placeholders, or TeX's symbols in the place of other characters."""
    return Path(file).name.lower().startswith(("lastresort", "cm", "stixnonuni"))


def _lacking(family: str, signs: list[str]) -> list[str]:
    if not signs:
        return signs
    font = font_manager.get_font(fontManager.findfont(FontProperties(family=[family])))
    return [sign for sign in signs if not font.get_char_index(ord(sign))]


def installed_as(name: str) -> str | None:
    """Return the family's name as the font spells it, or None if it is not installed."""
    if name not in _known_families():
        _add_new_fonts()
    return {family.lower(): family for family in _known_families()}.get(name.lower())


def _known_families() -> set[str]:
    return {font.name for font in fontManager.ttflist if not _is_special(font.fname)}


@cache
def _add_new_fonts() -> None:
    """Matplotlib lists the system's fonts once and for all, so it misses those installed later."""
    known = {font.fname for font in fontManager.ttflist}
    for file in sorted(set(font_manager.findSystemFonts()) - known):
        # Fonts of coloured bitmaps, and damaged files, cannot be used.
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
