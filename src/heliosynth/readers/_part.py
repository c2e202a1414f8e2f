"""What a format makes of one document, and one station out of files that may hold several."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from heliosynth._errors import InputError, warn
from heliosynth._record import STATE_COLUMNS, TOTAL_COLUMNS
from heliosynth._setting_names import named
from heliosynth._site import Site, least_distance_km
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.readers._settings import TIME_ROLES, DateOrder, ReadOptions, Stamp
from heliosynth.readers._tables.table import Table
from heliosynth.readers._time.stamps import Stamps, TimeColumns, dated_rows

# These are in the part's unit; every other variable is already in the unit that its name gives.
RADIATION = ("ghi", "dhi", "dni")
VARIABLES = tuple(name.removesuffix("_wh_m2") for name in (*TOTAL_COLUMNS, *STATE_COLUMNS))
READING_ITEMS = (
    *("format", "origin", *VARIABLES, "columns_not_used"),
    *("unit", "position", "time_zone", "stamp"),
)
_LISTED = 30
# Providers round and re-survey positions; farther apart than this is another place.
_SAME_PLACE_KM = 30.0

# By the file or its format; by the user's options; by heliosynth, from names and values.
Basis = Literal["stated", "given", "guessed"]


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
    likely_zones_h: tuple[float, ...] = ()  # without that, those for the sun to try first
    stamp: Stamp | None = None  # which moment of its interval a stamp marks
    stamp_is_certain: bool = True  # if not, the sun may overrule it
    step_s: int | None = None  # the length of an interval, where the stamps need not show it
    in_solar_time: bool = False  # the intervals follow the sun, and drift against any UTC grid
    site: Site | None = None
    station: str = ""  # the provider's code
    typical_year: bool = False
    satellite: bool = False  # the radiation is a satellite's or a reanalysis's estimate
    reanalysis: bool = False  # it is known to be the latter
    beam: Literal["normal", "horizontal"] | None = "normal"  # the plane of the values in "dni"
    unsure_degrees: tuple[str, ...] = ()  # temperatures whose scale the file does not state
    ghi_is_rough: bool = False  # a sum of beam and diffuse that waits for the clock
    checksum: str = ""  # the file's SHA-256
    # How it is read, by item. Each step that decides something notes it, and copies share it.
    reading: dict[str, tuple[str, Basis]] = field(default_factory=dict)

    def note(self, item: str, value: str, basis: Basis) -> None:
        """Say for the user how an item is read: for a variable, from which column."""
        self.reading[item] = value, basis

    def note_columns(self, table: Table, columns: Mapping[str, int], basis: Basis) -> None:
        for variable, column in columns.items():
            given = variable in table.chosen or (variable == "dni" and "bhi" in table.chosen)
            self.note(variable, table.titles[column], "given" if given else basis)

    def __len__(self) -> int:
        return len(self.stamps.clock_s)

    def keep(self, rows: BoolArray) -> "Part":
        if rows.dtype == bool and rows.all():
            # Years of minutes are too large to copy without need.
            return replace(self, values=dict(self.values))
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
    table, stamps = dated_rows(table, when and _with_chosen_times(table, when), usual_order)
    found = {name: table.find(pattern) for name, pattern in patterns.items()}
    found |= {name: table.choice(name) for name in VARIABLES if name in table.chosen}
    columns = {name: column for name in VARIABLES if (column := found.get(name)) is not None}
    if (level_beam := table.choice("bhi")) is not None:
        columns["dni"] = level_beam
    values = {
        name: table.numbers(column, essential=name == "ghi") * (factors or {}).get(name, 1.0)
        for name, column in columns.items()
    }
    part = Part(table.name, stamps, values, table.listed_titles(), station=table.station)
    part.note_columns(table, columns, "stated")
    return part if level_beam is None else replace(part, beam="horizontal")


def _with_chosen_times(table: Table, when: TimeColumns) -> TimeColumns:
    """Return a format's columns of time, overridden by those that the user named."""
    # Where both are named, "time" overrides "hour".
    roles = [role for role in reversed(TIME_ROLES) if role in table.chosen]
    chosen = {role.replace("hour", "time"): table.choice(role) for role in roles}
    return {**when, **({"date": None} if "year" in chosen else {}), **chosen}


def reading_table(parts: Sequence[Part], site: Site, options: ReadOptions) -> pd.DataFrame:
    """Return the table ``Record.reading``, with a row for each way in which an item was read."""
    east = "" if site.longitude is None else f", {site.longitude:g}"
    position = f"{site.latitude:g}{east}", "stated" if options.latitude is None else "given"
    files: dict[tuple[str, str, str], set[str]] = {}
    for part in sorted(parts, key=lambda part: (part.stamps.clock_s.min(), part.checksum)):
        taken = dict.fromkeys(part.values, ("the format's own column", "stated"))
        for item, (value, basis) in (taken | part.reading | {"position": position}).items():
            if item not in VARIABLES or part.has(item):
                files.setdefault((item, value, basis), set()).add(part.checksum)
    rows = [(*way, len(files[way])) for item in READING_ITEMS for way in files if way[0] == item]
    return pd.DataFrame(rows, columns=["item", "value", "basis", "files"])


def same_code(code: str, other: str) -> bool:
    return code.upper().lstrip("0") == other.upper().lstrip("0")


def choose_station(codes: Collection[str], wanted: str | None, where: str) -> str:
    """Return the one code among those found, or the one that the user asked for."""
    listed = sorted(codes)
    shown = ", ".join(listed[:_LISTED]) + (", ..." if listed[_LISTED:] else "")
    if wanted is None and len(listed) > 1:
        raise InputError(
            f"There are {len(listed)} stations in {where}: {shown}.",
            ["inmet_code"],
            cure=f"Choose one with {named('inmet_code', listed[0])}.",
        )
    for code in listed:
        if wanted is None or same_code(code, wanted):
            return code
    raise InputError(
        f"Station {wanted} is not in {where}, which holds {shown}.",
        ["inmet_code"],
        cure=f"Correct {named('inmet_code')}.",
    )


def station_rows(table: Table, pattern: str) -> Table:
    """Return the rows of one station, with its code, from a table with a column of codes."""
    column = table.find(pattern)
    if column is None or not len(table):
        return table
    cells = table.cells(column)
    whole = table.widths >= min(len(table.titles), 3)
    counts = pc.value_counts(cells.filter(whole)).to_pylist()
    # A footer or a row of units has some word in this column too, but only once.
    codes = {count["values"] for count in counts if count["counts"] > 1}
    codes -= {"", table.titles[column]}
    code = next(iter(codes), "")
    if len(codes) > 1:
        code = choose_station(codes, table.options.inmet_code, table.name)
        table = table.keep(pc.equal(cells, code).to_numpy(zero_copy_only=False))
    return replace(table, station=code.upper())


def resolve_site(parts: Sequence[Part], options: ReadOptions, where: str) -> Site:
    """Return the position in the file that ends last, overridden by the options."""
    placed = [(part, part.site) for part in parts if part.site]
    placed.sort(key=lambda pair: (pair[0].stamps.clock_s.max(initial=0), pair[0].checksum))
    stated = placed[-1][1] if placed else None
    if stated and options.latitude is None:
        _check_one_place(placed, stated)
    given = options.model_dump(include={"latitude", "longitude", "elevation_m"}, exclude_none=True)
    if stated is None:
        if options.latitude is None:
            raise InputError(
                f"heliosynth recognises no position in {where}. If one is stated there, its form "
                "is not understood.",
                ["latitude", "longitude"],
                cure=f"Give it in decimal degrees with {named('latitude')} and "
                f"{named('longitude')}.",
            )
        return Site(**given)
    site = replace(stated, **given)
    if least_distance_km(site, stated) > _SAME_PLACE_KM:
        warn(
            f"The position given is {least_distance_km(site, stated):,.0f} km from the one in "
            f"{placed[-1][0].name} ({stated.latitude}, {stated.longitude}). The given one is used."
        )
    elif options.latitude is not None and (code := placed[-1][0].station):
        # A sheet that repeats a station's latest position does not undo its move.
        _check_one_place([pair for pair in placed if pair[0].station == code], stated)
    return site


def _check_one_place(placed: list[tuple[Part, Site]], latest: Site) -> None:
    last = placed[-1][0]
    for part, site in placed:
        if (distance_km := least_distance_km(site, latest)) > _SAME_PLACE_KM:
            problem = f"{part.name} and {last.name} give positions {distance_km:,.0f} km apart."
            if not (part.station and part.station == last.station):
                raise InputError(f"{problem} Give one station's files at a time.")
            warn(f"{problem} The later one is used.")
            return
