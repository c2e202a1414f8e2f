"""What a format's module makes of one document: its values as written, and what they mean."""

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
    """One file's share of a record. None stands for what neither file nor format tells.

    Attributes:
        name: The file, for messages.
        stamps: The rows' time stamps.
        values: A column for each of ``VARIABLES`` that the file has.
        titles: The file's columns as written, for messages.
        unit: The unit of radiation.
        unit_is_certain: The format fixes the unit, so odd values are the sensor's fault.
        utc_offset_h: The clock's hours east of UTC.
        stamp: Which moment of its interval a stamp marks.
        step_s: The length of an interval, where the stamps need not show it.
        in_solar_time: The intervals follow the sun, so their UTC stamps drift against any grid.
        station: The provider's code for the station.
        checksum: The SHA-256 of the file.
    """

    name: str
    stamps: Stamps
    values: dict[str, FloatArray]
    titles: str = ""
    unit: str | None = None
    unit_is_certain: bool = True
    utc_offset_h: float | None = None
    stamp: Stamp | None = None
    step_s: int | None = None
    in_solar_time: bool = False
    site: Site | None = None
    station: str = ""
    typical_year: bool = False
    checksum: str = ""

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

    Args:
        table: The rows under the format's header.
        patterns: For each variable, what the whole of its column's folded name matches.
        factors: What turns a variable other than radiation into the project's unit.
        when: The columns of the date and the time, by role; by default they are recognised.
        usual_order: The order of day and month in which the provider writes.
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
