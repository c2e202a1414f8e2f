"""Cells to numbers: decimal commas, thousands marks and the marks for a missing value."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth._types import BoolArray, FloatArray

_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
# Most columns have nothing but these, which need none of the further care.
_PLAIN = r"^(-?\d+|-?\d*[.,]\d\d?)?$"
# Negative, these mark a missing value of any quantity; positive, only where it cannot be one.
_NINES = [99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999]
MARKS = np.array([*_NINES, 6999, 7999])
_NEGATIVE_MARKS = -np.array([*MARKS, 888, 8888, 9900, 32767, 32768])
# NetCDF fills gaps with 1e36 or so.
_LARGEST = 1e15


def matches(cells: pa.Array, pattern: str) -> BoolArray:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def parse_numbers(cells: pa.Array) -> tuple[FloatArray, BoolArray]:
    """Return the values, and which cells have digits but are not a number.

    A cell without any digit (``null``, ``N/A``, ``--``) is a missing value.
    """
    # A column has far fewer distinct cells than rows.
    coded = cells.dictionary_encode()
    places = coded.indices.to_numpy()
    distinct = pc.utf8_trim_whitespace(coded.dictionary)
    if matches(distinct, _PLAIN).all():
        filled = pc.if_else(pc.binary_length(distinct).cast(pa.bool_()), distinct, None)
        numbers = pc.replace_substring(filled, ",", ".").cast(pa.float64())
        values = without_missing_marks(numbers.to_numpy(zero_copy_only=False))
        return values[places], np.zeros(len(places), dtype=bool)
    spelled = with_decimal_points(distinct)
    is_number = matches(spelled, _NUMBER)
    values = np.full(len(spelled), np.nan)
    values[is_number] = spelled.filter(is_number).cast(pa.float64()).to_numpy()
    garbled = ~is_number & matches(spelled, r"^[^#]*\d")
    return without_missing_marks(values)[places], garbled[places]


def without_missing_marks(values: FloatArray) -> FloatArray:
    missing = np.abs(values) > _LARGEST
    if (low := values <= _NEGATIVE_MARKS.max()).any():
        missing[low] |= (values[low, None] == _NEGATIVE_MARKS).any(axis=1)
    return np.where(missing, np.nan, values)


def with_decimal_points(cells: pa.Array) -> pa.Array:
    """Return a column's cells with a point for the decimal mark and no thousands marks."""
    if matches(cells, r"[^-\d.,]").any():
        cells = pc.utf8_normalize(cells, "NFKC")
        cells = pc.replace_substring_regex(cells, r"(\d)[ '’](\d{3})", r"\1\2")
        cells = pc.replace_substring_regex(cells, r"^['=\"]+| *[%\"]$", "")
        cells = pc.replace_substring(cells, "−", "-")
    for mark in ",.":
        if _marks_thousands(cells, mark):
            cells = pc.replace_substring(cells, mark, "")
    return pc.replace_substring(cells, ",", ".")


def _marks_thousands(cells: pa.Array, mark: str) -> bool:
    """Tell whether every use of a mark groups thousands, and the other cells bear that out."""
    marked = pc.match_substring(cells, mark).to_numpy(zero_copy_only=False)
    other = "." if mark == "," else ","
    grouped = rf"^-?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?$"
    candidates = cells.filter(marked)
    if not (marked.any() and matches(candidates[:8], grouped + r"|^\D*$").all()):
        return False
    if not matches(candidates, grouped + r"|^\D*$").all():
        return False
    # 1,234 beside 987 or 12.5 is over a thousand; among its like alone it is taken as 1.234.
    evidence = rf"[{other}]\d|[{mark}]\d+[{mark}]|^[1-9]\d\d$"
    return bool(matches(cells, evidence).any())
