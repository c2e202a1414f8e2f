"""Sentences about how a record was read."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# Every other item is a quantity, whose value is the name of its column.
_FILE_ITEMS = ("format", "origin", "unit", "position", "time_zone", "stamp", "columns_not_used")


def reading_in_words(reading: "pd.DataFrame") -> list[str]:
    """Say how a record's files were read.

    Args:
        reading: The table ``Record.reading``.

    Returns:
        A line for each item, such as "Unit: kJ/m2 (guessed)".
    """
    if reading.empty:
        return []
    lines = []
    for item, ways in reading.groupby("item", sort=False):
        label = item.replace("_", " ").capitalize() if item in _FILE_ITEMS else f"Column for {item}"
        values = []
        for way in ways.itertuples():
            files = "1 file" if way.files == 1 else f"{way.files} files"
            basis = f"{way.basis}; {files}" if len(ways) > 1 else way.basis
            values.append(f"{way.value} ({basis})")
        lines.append(f"{label}: {', '.join(values)}")
    return lines
