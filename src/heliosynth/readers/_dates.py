"""Dates as people spell them."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from heliosynth._types import BoolArray, FloatArray
from heliosynth.readers._limits import FIRST_YEAR, LAST_YEAR
from heliosynth.readers._settings import DateOrder
from heliosynth.readers._text import fold

# English, Portuguese, Spanish, French, German, Dutch and Italian, by their first letters.
_MONTH_NAMES = (
    "jan|ene|gen",
    "fe[bv]",
    "ma[ar]|mr[tz]",
    "a[pbv]r",
    "ma[yig]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|ago|aou",
    "se[pt]",
    "o[cuk]t|ott",
    "nov",
    "de[cz]|dic",
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:de|of)\b")
_THREE_NUMBERS = re.compile(r"(\d{1,4})[-/._ ]+(\d\d?)[-/._ ]+(\d{1,4})\.?")
_ISO_LINES = re.compile(r"(?:(?:19|20)[0-9]{2}[-/][0-9]{2}[-/][0-9]{2}\n)++")
_EPOCH = dt.date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH_DAYS = -25569
_SPREADSHEET_DAYS = range(10_000, 80_000)
_LAST_TWO_DIGIT_YEAR = 2040
# The non-leap year on which typical years are laid, as in pvlib.
TYPICAL_YEAR = 1990
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

# What a text that is no date at all, and one that only looks like a date, are read as.
NO_DATE, BAD_DATE = np.nan, np.inf


def days_since_epoch(texts: Sequence[str], order: DateOrder) -> FloatArray:
    """Return days from 1970-01-01, or ``NO_DATE`` or ``BAD_DATE``.

    ``order`` applies only where the text leaves it open. A month stands for its first day.
    """
    joined = "\n".join(texts) + "\n"
    if _ISO_LINES.fullmatch(joined):
        # NumPy is far quicker, but stops at a day that does not exist.
        with suppress(ValueError):
            return np.array(joined.replace("/", "-").split(), "datetime64[D]").astype(float)
    return np.array([_parse(text, order) for text in texts], dtype=float)


def are_dates(texts: Sequence[str]) -> BoolArray:
    """Tell which texts are a date in some order of day, month and year."""
    return np.logical_or.reduce([np.isfinite(days_since_epoch(texts, order)) for order in ORDERS])


def depends_on_order(text: str) -> bool:
    return not text[:3].isdecimal() and _THREE_NUMBERS.fullmatch(text) is not None


def month_number(name: str) -> int | None:
    return next((n for n, start in enumerate(_MONTH_NAMES, 1) if re.match(start, name)), None)


def full_year(year: int) -> int:
    """Return the year that two digits stand for."""
    return year if year > 99 else year + (2000 if year + 2000 <= _LAST_TWO_DIGIT_YEAR else 1900)


def _parse(text: str, order: DateOrder) -> float:
    if numbers := _THREE_NUMBERS.fullmatch(text):
        first, second, third = map(int, numbers.groups())
        if len(numbers[1]) > 2 or order == "ymd":
            return _day(first, second, third)
        return _day(third, second, first) if order == "dmy" else _day(third, first, second)
    if re.fullmatch(r"\d{5,8}(?:[.,]\d+)?", text, re.ASCII):
        return _parse_number(float(text.replace(",", ".")))
    if month := re.fullmatch(r"(\d{4})[-/. m](\d\d?)|(\d\d?)[-/. ](\d{4})", text):
        return _day(int(month[1] or month[4]), int(month[2] or month[3]), 1)
    if ordinal := re.fullmatch(r"(\d{4})[-/ ](\d{3})", text):
        return _day_of_year(int(ordinal[1]), int(ordinal[2]))
    return _parse_with_month_name(text)


def _parse_number(number: float) -> float:
    whole = int(number)
    if whole in _SPREADSHEET_DAYS:
        return number + _SPREADSHEET_EPOCH_DAYS
    if whole >= 10**7:
        return _day(whole // 10_000, whole // 100 % 100, whole % 100)
    if whole >= 10**6:
        return _day_of_year(whole // 1000, whole % 1000)
    return _day(whole // 100, whole % 100, 1)


def _parse_with_month_name(text: str) -> float:
    words = re.findall(r"[a-z]+|[0-9]{1,5}", _FILLERS.sub("", _WEEKDAY.sub("", fold(text))))
    months = [month_number(word) for word in words if not word.isdecimal()]
    numbers = [word for word in words if word.isdecimal()]
    if len(months) != 1 or months[0] is None or not 1 <= len(numbers) <= 2:
        return NO_DATE
    if len(numbers) == 1:
        # "5 Jan" has no year, and "Jan-05" is how a spreadsheet writes January 2005.
        is_year = len(numbers[0]) == 4 or (len(numbers[0]) == 2 and not words[0].isdecimal())
        return _day(int(numbers[0]), months[0], 1) if is_year else BAD_DATE
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return _day(int(year), months[0], int(day))


def _day(year: int, month: int, day: int) -> float:
    year = full_year(year)
    try:
        days = dt.date(year, month, day).toordinal() - _EPOCH
    except ValueError:
        return BAD_DATE
    return days if FIRST_YEAR <= year <= LAST_YEAR else BAD_DATE


def _day_of_year(year: int, day: int) -> float:
    days = _day(year, 1, 1) + day - 1
    return days if day >= 1 and days <= _day(year, 12, 31) else BAD_DATE
