"""Times of day as people spell them."""

import re
from collections.abc import Sequence

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.readers._text import fold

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
    return np.where(
        (minutes < 60) & (seconds < 60), hours * HOUR_S + minutes * 60 + seconds, np.nan
    )


def _offset_seconds(zone: str | None) -> float:
    if (offset := _OFFSET.search(zone or "")) is None:
        # Letters such as CST or IST stand for several zones, so they tell nothing.
        return 0 if zone in ("z", "ut", "utc", "gmt") else np.nan
    size = int(offset[2]) * HOUR_S + int(offset[3] or 0) * 60
    return -size if offset[1] == "-" else size
