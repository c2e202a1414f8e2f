"""Dates and times of day, as people spell them."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from heliosynth._types import BoolArray, FloatArray
from heliosynth.readers._settings import DateOrder
from heliosynth.readers._tables.decoding import fold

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
FIRST_YEAR, LAST_YEAR = 1800, 2200
# The non-leap year on which typical years are laid, as in pvlib.
TYPICAL_YEAR = 1990
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

# What a text that is no date at all, and one that only looks like a date, are read as.
NO_DATE, BAD_DATE = np.nan, np.inf

DAY_S = 86_400
HOUR_S = 3600
# In the syntax that Python's and Arrow's regular expressions share.
ZONE = r"z|ut|(?:utc|gmt)(?: ?[-+]\d\d?(?::?\d\d)?)?|[-+]\d\d(?::?\d\d)?|[a-z]{2,3}t"
CLOCK = r"\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?|\d\d? ?[ap]\.?m\.?"
_TIME = re.compile(
    r"(?:(?:1899-12-3\d|1900-01-0\d)[ t])?"
    r"(?:(?P<hours>\d\d?)(?:[:h](?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:[.,]\d+)?))?|h| ?(?=[ap]))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)?|(?P<number>\d{1,6}(?:[.,]\d+)?))"
    rf" ?(?P<zone>{ZONE})?",
    re.ASCII,
)
_SPAN = re.compile(r"\d\d?:\d\d ?[-–] ?(\d\d?:\d\d)")
_OFFSET = re.compile(r"([-+])(\d\d?):?(\d\d)?$")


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


def seconds_of_day(texts: Sequence[str]) -> tuple[FloatArray, FloatArray]:
    """Return the seconds from midnight, up to hour 24, and the stated offsets from UTC [s].

    Both are NaN where a text lacks them. The texts are one column's, which tells whether bare
    numbers are hours (13), hours and minutes (1300) or a spreadsheet's fractions of a day.
    """
    spans = [_SPAN.fullmatch(text) for text in texts]
    ends = [span[1] for span in spans if span]
    # 09:00-10:00 is an interval and not an offset if what follows the dash keeps changing.
    if len(ends) == len(texts) and len(set(ends)) > 3:
        texts = [re.sub(r"^0?0:00$", "24:00", end) for end in ends]
    found = [_TIME.fullmatch(fold(text)) for text in texts]
    seconds = np.array([_clock_seconds(match) for match in found], dtype=float)
    numbers = [(match and match["number"]) or "nan" for match in found]
    seconds = np.where(np.isnan(seconds), _number_seconds(numbers), seconds)
    offsets = np.array([_offset_seconds(match and match["zone"]) for match in found], dtype=float)
    return np.where(seconds <= DAY_S, seconds, np.nan), offsets


def _clock_seconds(match: re.Match[str] | None) -> float:
    if match is None or match["hours"] is None:
        return np.nan
    hours, minutes = int(match["hours"]), int(match["minutes"] or 0)
    seconds = float((match["seconds"] or "0").replace(",", "."))
    if minutes > 59 or seconds > 60 or (match["half"] and hours > 12):
        return np.nan
    if match["half"]:
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    return hours * HOUR_S + minutes * 60 + seconds


def _number_seconds(texts: list[str]) -> FloatArray:
    numbers = np.array([float(text.replace(",", ".")) for text in texts])
    known = numbers[~np.isnan(numbers)]
    if not known.size:
        return numbers
    digits = max(len(re.split("[.,]", text)[0]) for text in texts if text != "nan")
    if known.max() <= 1 and (known % 1).any():
        return numbers * DAY_S
    # One stray value must not change how all the others are read.
    if np.median(known) <= 24 and digits < 4:
        return numbers * HOUR_S
    hours, rest = np.divmod(numbers * (1 if digits > 4 else 100), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    possible = (minutes < 60) & (seconds < 60)
    return np.where(possible, hours * HOUR_S + minutes * 60 + seconds, np.nan)


def _offset_seconds(zone: str | None) -> float:
    if (offset := _OFFSET.search(zone or "")) is None:
        # Letters such as CST or IST stand for several zones, so they tell nothing.
        return 0 if zone in ("z", "ut", "utc", "gmt") else np.nan
    size = int(offset[2]) * HOUR_S + int(offset[3] or 0) * 60
    return -size if offset[1] == "-" else size
