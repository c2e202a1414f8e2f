"""Numbers as people type them in a flag, a sheet or a config, with points, commas and spaces."""

import re

from heliosynth._errors import InputError, warn

_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+")
_DECIMALS_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<mark>[\s'’.,])\d{3}(?:(?P=mark)\d{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<decimals>\d+))?"
)
_LARGEST_BESIDE_LISTS = 1e7
# Heights, energies and powers, by how the names of their settings and flags end.
_OFTEN_THOUSANDS = re.compile(r"(?:elevation|[-_](?:m|w|wh|wp))$")
# No angle reaches a thousand, so a comma in one is a decimal comma.
_ANGLE = re.compile(r"(?:^|[-_.])(?:lat|lon|latitude|longitude|tilt|deg)$")


def is_often_thousands(name: str) -> bool:
    """Tell whether a setting's or flag's usual values include thousands. A price's do not."""
    return _OFTEN_THOUSANDS.search(name) is not None and "price" not in name


def has_decimal_comma(text: str) -> bool:
    return _DECIMAL_COMMA.fullmatch(text.replace("−", "-")) is not None


def without_grouping(text: str) -> str:
    """Return 1 800 or 1.800,5 as Python spells it. Any other text, 1.800 too, stays as it is."""
    grouped = _GROUPED.fullmatch(text)
    if grouped is None or _DECIMALS_OR_THOUSANDS.fullmatch(text):
        return text
    whole = grouped["whole"].replace(grouped["mark"], "")
    return f"{whole}.{grouped['decimals']}" if grouped["decimals"] else whole


def as_one_number(text: str) -> str:
    """Do as ``without_grouping`` where a list may stand too: 900 800 700 is three values."""
    number = without_grouping(text)
    return number if number == text or abs(float(number)) < _LARGEST_BESIDE_LISTS else text


def plain_number(text: str, name: str, place: str, *, whole: bool = False) -> str:
    """Return a number with a decimal point and no thousands marks, or other text as it is.

    A comma that may mark thousands is refused. Such a point is a decimal point, with a warning.

    Args:
        text: What the user typed.
        name: The setting or the flag, which tells how large its values are.
        place: Where the text stands, for messages.
        whole: The setting is a count.
    """
    number = without_grouping(text.strip().replace("−", "-"))
    if unclear := _DECIMALS_OR_THOUSANDS.fullmatch(number):
        if unclear["mark"] == "," and not _ANGLE.search(name):
            raise _unclear_mark(number, place)
        if whole or is_often_thousands(name):
            warn_of_thousands(number, place)
    return number.replace(",", ".") if has_decimal_comma(number) else number


def warn_of_thousands(text: str, place: str) -> None:
    """Warn if a number whose mark is taken for a decimal mark may be a thousand times as large."""
    if _DECIMALS_OR_THOUSANDS.fullmatch(text):
        small, large = _both_readings(text)
        warn(f"{place}: {text} is read as {small}. If you mean {large}, write it without a mark.")


def refuse_thousands_point(text: str, place: str) -> None:
    """Refuse a number such as 1.200, for use where other numbers have decimal commas."""
    if _DECIMALS_OR_THOUSANDS.fullmatch(text) and "." in text:
        raise _unclear_mark(text, place, ", since other cells have decimal commas")


def _unclear_mark(text: str, place: str, reason: str = "") -> InputError:
    small, large = _both_readings(text)
    # With a fourth decimal, the number no longer looks like thousands.
    small += "0" if _DECIMALS_OR_THOUSANDS.fullmatch(small) and reason else ""
    mark = "comma" if "," in text else "point"
    return InputError(
        f"{place}: the {mark} in {text} could mark decimals or thousands{reason}.",
        cure=f"Write {small} or {large}.",
    )


def _both_readings(text: str) -> tuple[str, str]:
    return f"{float(text.replace(',', '.')):g}", re.sub(r"[.,]", "", text)
