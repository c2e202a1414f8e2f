"""What a format makes of one document: its values as written, and what they mean."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from heliosynth import Site
from heliosynth._record import STATE_COLUMNS, TOTAL_COLUMNS
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.readers._settings import DateOrder, Stamp
from heliosynth.readers._tables.table import Table
from heliosynth.readers._time.stamps import Stamps, TimeColumns, dated_rows

# These are in the part's unit; every other variable is already in the unit that its name gives.
RADIATION = ("ghi", "dhi", "dni")
VARIABLES = tuple(name.removesuffix("_wh_m2") for name in (*TOTAL_COLUMNS, *STATE_COLUMNS))


@dataclass(frozen=True)
class Part:
    """One file's share of a record. None stands for what neither file nor format tells."""

    name: str  # of the file, for messages
    stamps: Stamps
    values: dict[str, FloatArray]  # a column for each of VARIABLES that the file has
    titles: str = ""  # the file's columns as written, for messages
    unit: str | None = None  # of radiation
    unit_is_certain: bool = True  # the format fixes it, so odd values are the sensor's fault
    utc_offset_h: float | None = None  # the clock's hours east of UTC
    stamp: Stamp | None = None  # which moment of its interval a stamp marks
    step_s: int | None = None  # the length of an interval, where the stamps need not show it
    in_solar_time: bool = False  # the intervals follow the sun, and drift against any UTC grid
    site: Site | None = None
    station: str = ""  # the provider's code
    typical_year: bool = False
    checksum: str = ""  # the file's SHA-256

    def __len__(self) -> int:
        return len(self.stamps.clock_s)

    def keep(self, rows: BoolArray) -> "Part":
        values = {name: column[rows] for name, column in self.values.items()}
        return replace(self, stamps=self.stamps.keep(rows), values=values)

    def stamped(self, clock_s: IntArray) -> "Part":
        """Return the part with other stamps, which state no offset from UTC."""
        return replace(self, stamps=Stamps(clock_s))

    def has(self, variable: str) -> bool:
        return variable in self.values and not np.isnan(self.values[variable]).all()


def read_rows(
    table: Table,
    patterns: Mapping[str, str],
    factors: Mapping[str, float] | None = None,
    *,
    when: TimeColumns | None = None,
    usual_order: DateOrder | None = None,
) -> Part:
    """Return a table's dated rows as a part, to which a format adds its unit, clock and site.

    A variable's pattern matches the whole of its column's folded name, and its factor gives the
    project's unit (radiation has none). ``when`` and ``usual_order`` are as for ``dated_rows``.
    """
    table, stamps = dated_rows(table, when, usual_order)
    values = pick_values(table, patterns, factors)
    return Part(table.name, stamps, values, table.listed_titles(), station=table.station)


def pick_values(
    table: Table, patterns: Mapping[str, str], factors: Mapping[str, float] | None = None
) -> dict[str, FloatArray]:
    """Return each variable whose pattern matches a column's name, or that the user chose."""
    values = {}
    for variable in VARIABLES:
        column = table.choice(variable)
        if column is None and variable in patterns:
            column = table.find(patterns[variable])
        if column is not None:
            numbers = table.numbers(column, essential=variable == "ghi")
            values[variable] = numbers * (factors or {}).get(variable, 1.0)
    return values
