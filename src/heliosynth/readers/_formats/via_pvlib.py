"""What the formats that pvlib reads have in common.

pvlib's readers expect a file exactly as its provider wrote it, so they get a tidied copy.
"""

import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth import InputError
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import Table, matches, with_decimal_points
from heliosynth.readers._time.dates import FIRST_YEAR, LAST_YEAR
from heliosynth.readers._time.stamps import Stamps, no_dates

_VARIABLES = {
    "ghi": "ghi",
    "dhi": "dhi",
    "dni": "dni",
    "temp_air_c": "temp_air",
    "temp_dew_c": "temp_dew",
    "humidity_pct": "relative_humidity",
    "pressure_hpa": "pressure",
    "wind_speed_m_s": "wind_speed",
    "wind_direction_deg": "wind_direction",
}


@contextmanager
def refusing(document: Document, format_name: str) -> Iterator[None]:
    """Turn whatever pvlib raises on a malformed file into a message that names it."""
    try:
        with warnings.catch_warnings():
            # What pandas has to say about pvlib's code is of no use to our users.
            warnings.filterwarnings("ignore", module=r"pvlib\.")
            warnings.simplefilter("ignore", RuntimeWarning)
            yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        reason = " ".join(str(error).split()).split(". You might")[0][:160]
        raise InputError(
            f"{document.name} begins like {format_name}, but is damaged, truncated or edited "
            f"({reason}). Use the file as its provider gave it."
        ) from error


@contextmanager
def scratch_file(lines: list[str]) -> Iterator[Path]:
    """Yield a path to the lines, for the readers that take no open file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder).resolve() / "record.txt"
        path.write_text("".join(f"{line}\n" for line in lines), "ascii", errors="replace")
        yield path


def tidy_rows(
    table: Table, separator: str = ",", key: int = 0, columns: Sequence[int] | None = None
) -> list[str]:
    """Return the rows with a number in column ``key``, with decimal points and NaN for a gap."""
    table = table.keep(matches(table.cells(key), r"^\d"))
    if not len(table):
        raise no_dates(table)
    table.check_widths()
    tidied = []
    for column in columns or range(len(table.titles)):
        coded = table.cells(column).dictionary_encode()
        cells = with_decimal_points(coded.dictionary)
        cells = pc.if_else(matches(cells, r"^[^#]*\d"), cells, "NaN")
        tidied.append(cells.take(coded.indices))
    return pc.binary_join_element_wise(*tidied, pa.scalar(separator, pa.large_string())).to_pylist()


def tidy_line(cells: list[str]) -> str:
    """Return a line of metadata with commas between its cells and nowhere else."""
    return ",".join(cell.replace(",", " " if cell[:1].isalpha() else ".") for cell in cells)


def frame_part(
    document: Document, frame: pd.DataFrame, renamed: Mapping[str, str] | None = None
) -> Part:
    """Return a frame that has pvlib's names, or those in ``renamed``, as a part in W/m2."""
    times = pd.DatetimeIndex(frame.index).tz_localize(None)
    if not len(times) or not ((times.year >= FIRST_YEAR) & (times.year <= LAST_YEAR)).all():
        raise InputError(
            f"{document.name} has a row without a true date, so it is damaged or edited. "
            "Use the file as its provider gave it."
        )
    names = _VARIABLES | dict(renamed or {})
    values = {ours: frame[name].to_numpy(float) for ours, name in names.items() if name in frame}
    return Part(document.name, Stamps(times.as_unit("s").asi8), values, unit="W/m2")
