"""The formats that users add: what their readers get and return, and how that is checked."""

import traceback
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial

import numpy as np
import pandas as pd
from pydantic import ValidationError

from heliosynth import Site
from heliosynth._errors import InputError, did_you_mean, refusal_reason
from heliosynth._record import STATE_COLUMNS, TOTAL_COLUMNS
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray
from heliosynth.readers._formats.registry import Format, register
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._settings import ReadOptions, Stamp, parse_zone
from heliosynth.readers._tables.decoding import Unrecognised, decode
from heliosynth.readers._time.stamps import Stamps
from heliosynth.readers._time.zones import zone_offsets_s

_COLUMNS = (*RADIATION, *TOTAL_COLUMNS, *STATE_COLUMNS)


@dataclass(frozen=True)
class InputFile:
    """A file that a format's reader is asked about. It may come out of a zip or a gzip file.

    Attributes:
        name: Its path, for messages and for its ending. A file inside a zip cannot be opened by it.
        data: Its bytes, unpacked. ``io.BytesIO(file.data)`` makes them a file for another library.
    """

    name: str
    data: bytes = field(repr=False)

    @property
    def text(self) -> str:
        """The file as text, with its encoding recognised and plain line ends; empty if binary."""
        return self._text

    @cached_property
    def _text(self) -> str:
        try:
            return decode(self.data, self.name)
        except Unrecognised:
            return ""


@short_repr
@dataclass(frozen=True)
class FileContents:
    """What a format's reader found in a file.

    Leave out what the file does not tell. It then comes from the user's settings, or is inferred
    from the values as for a plain table. The user's settings override what is given here.

    Attributes:
        frame: The rows, with a ``DatetimeIndex`` and NaN for a missing value. Radiation is in the
            columns ``ghi``, ``dhi`` and ``dni``, in ``unit``; or in ``ghi_wh_m2``, ``dhi_wh_m2``
            and ``dni_wh_m2``. Other columns have the names and units of ``Record.frame``, such as
            ``temp_air_c`` and ``sunshine_h``.
        site: Where the station is.
        unit: The unit of ``ghi``, ``dhi`` and ``dni``, such as "W/m2" or "MJ/m2".
        time_zone: The clock of an index without a zone: "UTC", hours east of it, or a name such as
            "America/Sao_Paulo".
        stamp: Which moment of its interval a time marks: "end", "start" or "middle".
        station: The provider's code of the station, by which one is chosen among several files.
        typical_year: The rows are a typical year, not the measurements of a real one.
    """

    frame: pd.DataFrame
    _: KW_ONLY
    site: Site | None = None
    unit: str | None = None
    time_zone: str | float | None = None
    stamp: Stamp | None = None
    station: str = ""
    typical_year: bool = False


Reader = Callable[[InputFile], FileContents | pd.DataFrame | None]


class _Unusable(Exception):
    """A reader's result breaks the rules of ``FileContents``."""


def register_format(name: str, read: Reader, *, satellite: bool = False) -> None:
    """Add a file format, so that every command, study and ``read_record`` can read its files.

    It is tried before the shipped formats, and after those that were registered earlier. Its rows
    then get the same checks, settings and merging of files as those of any other format.

    Args:
        name: The format's name in messages and in the ``reading`` table.
        read: A function that is given every input file as an ``InputFile``. It returns None if the
            file is not of this format, and otherwise a ``FileContents`` or just its ``frame``.
        satellite: The format holds a satellite's or a reanalysis's estimates, not measurements.

    Raises:
        InputError: Another format has this name.
    """
    if not isinstance(name, str) or not name.strip() or not callable(read):
        raise InputError(
            "A file format needs a name and a function that reads a file.",
            cure='Register it like this: register_format("My logger", read_my_logger).',
        )
    function = f"{getattr(read, '__module__', '')}.{getattr(read, '__qualname__', id(read))}"
    register(Format(name, partial(_read_with, name, read), "file", satellite, function))


def _read_with(name: str, read: Reader, file: InputFile) -> Part | None:
    try:
        found = read(file)
    except InputError as error:
        raise InputError(
            f"The format '{name}' cannot read {file.name}: {error.problem}",
            error.settings,
            cure=error.cure,
        ) from error
    except Exception as error:
        # The first frame is this function's, and the second is the reader's.
        frames = traceback.extract_tb(error.__traceback__)[1:2]
        place = "".join(f" ({frame.filename}, line {frame.lineno})" for frame in frames)
        raise InputError(
            f"The reader of the format '{name}' failed on {file.name}{place}: "
            f"{type(error).__name__}: {str(error).rstrip('.')}.",
            cure="Correct the file or the reader. For a file of another format, the reader must "
            "return None.",
        ) from error
    if found is None:
        return None
    try:
        return _as_part(
            file.name, FileContents(found) if isinstance(found, pd.DataFrame) else found
        )
    except _Unusable as error:
        raise InputError(
            f"The reader of the format '{name}' gave an unusable result for {file.name}: {error}",
            cure="Correct the reader.",
        ) from None


def _as_part(name: str, contents: FileContents) -> Part:
    if not isinstance(contents, FileContents):
        raise _Unusable(
            f"it is of type {type(contents).__name__}, not FileContents, DataFrame or None."
        )
    frame = contents.frame
    if not isinstance(frame, pd.DataFrame):
        raise _Unusable(f"its frame is of type {type(frame).__name__}, not DataFrame.")
    if not isinstance(contents.site, Site | None):
        raise _Unusable("its site is not a heliosynth.Site, such as Site(-30.05, -51.17).")
    layout = _checked_layout(contents)
    columns = _column_of_each_variable(frame)
    part = Part(
        name,
        _stamps(frame, layout.time_zone),
        {variable: _numbers(frame[column]) for variable, column in columns.items()},
        titles="; ".join(frame.columns),
        unit=_unit(columns, layout.unit),
        # A new reader is more likely than a sensor to be off by a factor, so the sun checks it.
        unit_is_certain=False,
        stamp=layout.stamp,
        site=contents.site,
        station=str(contents.station or "").upper(),
        typical_year=bool(contents.typical_year),
    )
    for variable, column in columns.items():
        part.note(variable, column, "stated")
    return part


def _checked_layout(contents: FileContents) -> ReadOptions:
    """Check the unit and the clock as the user's own settings are checked."""
    given = {name: getattr(contents, name) for name in ("unit", "time_zone", "stamp")}
    try:
        return ReadOptions(**given)
    except ValidationError as error:
        problem = error.errors()[0]
        reason = refusal_reason(problem).rstrip(".")
        raise _Unusable(f"its {problem['loc'][0]} is not valid: {reason}.") from None


def _column_of_each_variable(frame: pd.DataFrame) -> dict[str, str]:
    columns: dict[str, str] = {}
    for column in frame.columns:
        if column not in _COLUMNS:
            hint = did_you_mean(str(column), list(_COLUMNS))
            raise _Unusable(f"'{column}' is not one of heliosynth's columns. {hint}")
        variable = column.removesuffix("_wh_m2")
        if variable in columns:
            raise _Unusable(f"it has two columns for {variable}.")
        columns[variable] = column
    if not columns:
        raise _Unusable("it has no columns.")
    return columns


def _unit(columns: dict[str, str], unit: str | None) -> str | None:
    radiation = [columns[variable] for variable in RADIATION if variable in columns]
    in_wh_m2 = [column for column in radiation if column.endswith("_wh_m2")]
    if not in_wh_m2:
        return unit
    if unit not in (None, "Wh/m2") or (unit is None and in_wh_m2 != radiation):
        raise _Unusable(
            f"'{in_wh_m2[0]}' is in Wh/m2, but the unit of radiation is {unit or 'not given'}. "
            "Name the columns ghi, dhi and dni, and give their one unit."
        )
    return "Wh/m2"


def _numbers(column: pd.Series) -> FloatArray:
    is_number = pd.api.types.is_any_real_numeric_dtype(column.infer_objects())
    if not is_number and column.notna().any():
        raise _Unusable(
            f"the column '{column.name}' holds values that are not numbers. Convert it with "
            "pandas.to_numeric."
        )
    values = column.to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def _stamps(frame: pd.DataFrame, time_zone: str | None) -> Stamps:
    index = frame.index
    if not len(index):
        return Stamps(np.empty(0, np.int64))
    if not isinstance(index, pd.DatetimeIndex):
        raise _Unusable(
            f"its index is of type {type(index).__name__}, not DatetimeIndex. Convert the times "
            "with pandas.to_datetime, and make them the index."
        )
    if index.hasnans:
        raise _Unusable(f"row {index.isna().argmax() + 1} has no time.")
    clock_s = index.tz_localize(None).round("s").as_unit("s").asi8
    if index.tz is None:
        zone = None if time_zone is None else parse_zone(time_zone)
        return Stamps(clock_s, None if zone is None else zone_offsets_s(clock_s, zone))
    if time_zone is not None:
        raise _Unusable("its index has a time zone, and time_zone gives one too. Keep only one.")
    return Stamps(clock_s, clock_s - index.tz_convert("UTC").round("s").as_unit("s").asi8)
