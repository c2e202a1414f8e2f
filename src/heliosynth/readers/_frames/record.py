"""A DataFrame to a record, by way of the reader of plain tables.

The frame is written as a CSV table in memory, so that its zone, step and unit are settled and
checked exactly as those of a file are.
"""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from heliosynth import InputError, Record, Site
from heliosynth._dated_tables import blank_failed_components, holds_times
from heliosynth._errors import did_you_mean
from heliosynth._setting_names import named
from heliosynth._site import as_site
from heliosynth.readers._columns.position import site_at
from heliosynth.readers._frames.providers import Metadata, Provided, recognise
from heliosynth.readers._part import READING_ITEMS, VARIABLES, Part
from heliosynth.readers._read import read_sources
from heliosynth.readers._settings import ReadOptions, parse_columns
from heliosynth.readers._sources import Source
from heliosynth.readers._tables.json_text import member
from heliosynth.readers._time.stamps import Stamps
from heliosynth.readers._time.years import as_typical_year

_NAME = "`frame`"
_TIME = "timestamp"
_TIME_ROLES = ("date", "time", "year", "month", "day", "day_of_year", "hour", "minute")
# Beside an index of times these only repeat it.
_PARTS_OF_TIME = re.compile(r"(?:date|time|year|month|day|doy|hour|minute|timestamp)\b", re.I)
# pvlib's names of what is modelled or lies on a tilted plane.
_NOT_MEASURED = re.compile(r"[gdb][hn]i_(?:clear|extra)|clearsky_\w+|poa_\w+")
# The reader converts these by their size or their title, so the title states the unit.
_TITLES = {"temp_air_c": "air temperature (C)", "temp_dew_c": "dew point (C)"}


def record_from_frame(
    frame: "pd.DataFrame | pd.Series | tuple[pd.DataFrame, Mapping[str, Any]]",
    site: "Site | Mapping[str, Any] | Any" = None,
    options: ReadOptions | None = None,
) -> Record:
    """Turn a DataFrame into a record on a regular grid, not yet validated.

    A frame from one of pvlib's readers is recognised, with or without ``map_variables``, and gets
    that reader's units and time stamps. Any other is read as a plain table in a file is: what it
    does not state is inferred from the sun's course, with a warning. The record's
    ``reading_in_words()`` says what was assumed.

    Args:
        frame: A DataFrame, with its times in the index or in columns; a Series, which is global
            radiation if it has no name; or the pair (data, metadata) that a pvlib reader returns.
        site: A ``Site``, a pvlib ``Location``, or the metadata of a pvlib reader. By default it is
            that of the pair's metadata, or of a table from ``read_table``.
        options: What the frame does not say about itself. They override what is recognised.

    Returns:
        The record, as ``read_record`` gives it for a file.

    Raises:
        InputError: The frame has no times, position or radiation, or is ambiguous.

    Examples:
        >>> record = record_from_frame(pvlib.iotools.read_tmy3("723170TYA.CSV"))
        >>> record = record_from_frame(frame, Site(-30.05, -51.17), ReadOptions(stamp="start"))
    """
    options = options or ReadOptions()
    if not isinstance(options, ReadOptions):
        raise InputError(
            f"The options are of type {type(options).__name__}.",
            cure='Give them like this: ReadOptions(unit="W/m2", stamp="start").',
        )
    table, metadata = _table_and_metadata(frame)
    if isinstance(site, Mapping):
        metadata, site = {**metadata, **site}, None
    chosen = parse_columns(options.columns)
    table = _with_times_as_index(blank_failed_components(table), chosen)
    provided = _what_is_known(table, metadata)
    place = _site_in(metadata, provided.in_the_west) if site is None else as_site(site)
    cells, columns = _cells(provided, chosen)
    known: dict[str, Any] = {"stamp": provided.stamp, "unit": provided.unit}
    if place is not None:
        known |= {name: getattr(place, name) for name in ("latitude", "longitude", "elevation_m")}
    elif options.latitude is None and not any(c.lower().startswith("lat") for c in cells):
        raise InputError(
            "The DataFrame comes without a position.",
            cure="Give a Site, a pvlib Location or the metadata of pvlib's reader as `site`.",
        )
    known = {key: v for key, v in known.items() if v is not None and getattr(options, key) is None}
    if columns:
        chosen = {role: title for role, title in chosen.items() if role not in columns}
    if _TIME in cells:
        chosen = {"date": _TIME, **chosen}
    choices = ",".join(f"{role}={title}" for role, title in chosen.items()) or None
    data = _as_csv(cells)
    source = Source(_NAME, "DataFrame", len(data), True, lambda: io.BytesIO(data))
    settled = options.model_copy(update=known | {"columns": choices})
    record = read_sources(lambda: [source], settled, None, _NAME)

    stated = {"stamp", "unit"} & set(known)
    if site is None and options.latitude is None:
        stated.add("position")
    return replace(
        record,
        site=replace(record.site, name=place.name) if place else record.site,
        typical_year=record.typical_year or provided.typical_year,
        satellite=record.satellite or provided.product is not None,
        reading=_reading(record.reading, provided, columns, stated, options),
    )


def _table_and_metadata(given: Any) -> tuple[pd.DataFrame, Metadata]:
    frame, *others = given if isinstance(given, tuple) and given else (given,)
    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name if isinstance(frame.name, str) else "ghi")
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"record_from_frame takes a DataFrame, not a value of type {type(frame).__name__}.",
            cure="Read a file with heliosynth.readers.read_record.",
        )
    if frame.empty:
        raise InputError("The DataFrame is empty.")
    titles = list(map(_title, frame.columns))
    if (twice := pd.Index(titles).duplicated()).any():
        raise InputError(
            f"The DataFrame has two columns named '{titles[twice.argmax()]}'.",
            cure="Drop or rename one.",
        )
    metadata = next((other for other in reversed(others) if isinstance(other, Mapping)), {})
    return frame.set_axis(titles, axis="columns"), {**frame.attrs, **metadata}


def _title(label: Any) -> str:
    if isinstance(label, tuple):
        return " ".join(map(str, label))
    # A header of bare numbers would be taken for a row of data.
    return label if isinstance(label, str) else f"label {label}"


def _with_times_as_index(frame: pd.DataFrame, chosen: Mapping[str, str]) -> pd.DataFrame:
    """Return a frame with a ``DatetimeIndex``, or with its times in columns for the reader."""
    index = frame.index
    if chosen.keys().isdisjoint(_TIME_ROLES) and holds_times(index):
        if isinstance(index, pd.PeriodIndex):
            return frame.set_axis(index.to_timestamp().rename("period start"))
        if isinstance(index, pd.DatetimeIndex):
            if index.hasnans:
                raise InputError(
                    f"Row {index.isna().argmax() + 1} of the DataFrame has no time.",
                    cure="Give it one, or drop it.",
                )
            return frame
    names = [name for name in index.names if name is not None]
    has_labels = bool(names) or index.dtype.kind not in "iu"
    return frame.reset_index(drop=not has_labels or not set(names).isdisjoint(frame.columns))


def _what_is_known(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    dated = isinstance(frame.index, pd.DatetimeIndex)
    if "ghi_wh_m2" in frame and (frame.index.name == "time" or "time" in frame):
        provided = Provided(frame, stamp="end")  # as in all of heliosynth's tables
    elif dated and frame.index.name == "period start":
        provided = Provided(frame, stamp="start")
    else:
        provided = recognise(frame, metadata) if dated else Provided(frame)
    if provided.typical_year and dated:
        provided = replace(provided, frame=_on_typical_year(provided.frame))
    if metadata.get("satellite") is True and provided.product is None:
        provided = replace(provided, product="the table's metadata")
    return replace(provided, typical_year=True) if metadata.get("typical_year") else provided


def _on_typical_year(frame: pd.DataFrame) -> pd.DataFrame:
    index = frame.index
    if index.tz is not None:
        # Summer time would not fit the other year.
        index = index.tz_convert(int(_offsets_s(index).min()))
    clock_s = index.tz_localize(None).as_unit("s").asi8
    laid = as_typical_year(Part(_NAME, Stamps(clock_s), {"row": np.arange(float(len(frame)))}))
    times = pd.DatetimeIndex(laid.stamps.times).tz_localize(index.tz)
    return frame.iloc[laid.values["row"].astype(int)].set_axis(times)


def _site_in(metadata: Metadata, in_the_west: bool) -> Site | None:
    places = (("site",), ("inputs", "location"), ("inputs",), ())
    for place in (member(metadata, *keys) for keys in places):
        stated = (
            {str(key).lower(): v for key, v in place.items()} if isinstance(place, dict) else {}
        )
        if stated.get("latitude") is None:
            continue
        heights = map(stated.get, ("altitude", "elevation", "elevation_m"))
        height = next((each for each in heights if each is not None), None)
        try:
            latitude, longitude, elevation_m = (
                None if number is None else float(number)
                for number in (stated["latitude"], stated.get("longitude"), height)
            )
        except (TypeError, ValueError):
            raise InputError(
                "The position in the metadata is not in numbers.", cure="Give it in degrees."
            ) from None
        names = map(stated.get, ("name", "city", "station_name"))
        name = str(next(filter(None, names), "")).strip('"- ')
        longitude = -abs(longitude) if longitude and in_the_west else longitude
        return site_at(latitude, longitude, elevation_m, name)
    return None


def _cells(provided: Provided, chosen: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the plain table's columns by title, and each variable's column if pvlib's is known."""
    frame, columns = provided.frame, {}
    dated = isinstance(frame.index, pd.DatetimeIndex)
    times = {_TIME: frame.index} if dated else {}
    if provided.reader:
        columns = provided.columns()
        columns |= {role: _chosen(frame, c) for role, c in chosen.items() if role in VARIABLES}
        cells = {_TITLES.get(v, v): provided.values(v, column) for v, column in columns.items()}
        cells |= {c: frame[c] for c in frame if c.lower() in ("latitude", "longitude")}
    else:
        unused = [c for c in frame if _NOT_MEASURED.fullmatch(c)]
        unused += [c for c in frame if dated and _PARTS_OF_TIME.match(c)]
        unused += [c for c in ("ghi", "dni", "dhi") if f"{c}_wh_m2" in frame]
        # Columns that are chosen by number must keep their places.
        if any(title.isdecimal() for title in chosen.values()):
            return dict(frame.items()) | times, columns
        cells = {c: frame[c] for c in frame if c not in unused or c in chosen.values()}
    if not cells:
        raise InputError(
            f"The DataFrame has no global horizontal radiation among {', '.join(frame.columns)}.",
            ["columns"],
            cure=f"If one of these is, name it with {named('columns', 'ghi=NAME')}.",
        )
    # Rows of mostly empty cells would not be taken for data.
    filled = {title: v for title, v in cells.items() if v.notna().any() or "ghi" in title.lower()}
    return times | filled, columns


def _chosen(frame: pd.DataFrame, title: str) -> str:
    if title in frame:
        return title
    if title.isdecimal() and 1 <= int(title) <= frame.shape[1]:
        return str(frame.columns[int(title) - 1])
    raise InputError(
        f"The DataFrame has no column '{title}', which {named('columns')} names.",
        ["columns"],
        cure=did_you_mean(title, list(frame.columns)),
    )


def _as_csv(cells: Mapping[str, Any]) -> bytes:
    stream = io.BytesIO()
    csv.write_csv(pa.table({title: _as_arrow(v) for title, v in cells.items()}), stream)
    return stream.getvalue()


def _as_arrow(values: "pd.Series | pd.Index") -> pa.Array:
    if values.dtype.kind == "M":
        return _spelled(pd.DatetimeIndex(values))
    if values.dtype.kind == "f":
        numbers = values.to_numpy(float, na_value=np.nan)
        return pa.array(numbers, mask=~np.isfinite(numbers))
    if values.dtype.kind in "iub":
        return pa.array(values, from_pandas=True)
    return pa.array(values.astype("str"), pa.string(), from_pandas=True)


def _spelled(times: pd.DatetimeIndex) -> pa.Array:
    """Return times as ISO 8601, each with its offset from UTC if they have a zone."""
    import pyarrow.compute as pc

    clock = times.tz_localize(None).round("s").as_unit("s")
    text = pa.array(clock).cast(pa.string())
    if times.tz is None:
        return text
    minutes, places = np.unique(_offsets_s(times) // 60 * ~times.isna(), return_inverse=True)
    zones = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in minutes]
    return pc.binary_join_element_wise(text, pa.array(zones).take(places), "")


def _offsets_s(times: pd.DatetimeIndex) -> np.ndarray:
    return (times.tz_localize(None) - times.tz_convert(None)).as_unit("s").asi8


def _reading(
    read: pd.DataFrame,
    provided: Provided,
    columns: Mapping[str, str],
    stated: set[str],
    options: ReadOptions,
) -> pd.DataFrame:
    """Return ``Record.reading`` in the terms of the frame, not of the table that was made of it."""
    ways = {row.item: (row.value, row.basis) for row in read.itertuples()}
    reader = f"DataFrame from pvlib's {provided.reader}" if provided.reader else "DataFrame"
    ways["format"] = reader, "guessed" if provided.reader else "given"
    if provided.product:
        ways["origin"] = f"satellite or reanalysis, from {provided.product}", "stated"
    chosen = parse_columns(options.columns)
    for variable in columns.keys() & ways.keys():
        ways[variable] = columns[variable], "given" if variable in chosen else "stated"
    ways |= {item: (ways[item][0], "stated") for item in stated if item in ways}
    items = [item for item in READING_ITEMS if item in ways]
    return pd.DataFrame([(item, *ways[item], 1) for item in items], columns=read.columns)
