"""Let public functions take what their users hold: pandas objects and pvlib's ``Location``.

A function names a converter for each such argument::

    @converting(site=as_site, daily=as_daily_table)
    def fit_angstrom(site: Site, daily: pd.DataFrame) -> Angstrom: ...

A converter returns what the function's body expects, or raises an ``InputError`` that names the
call to make.
"""

import inspect
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from heliosynth._dated_tables import FROM_A_FRAME, as_daily_table, as_dated, as_hourly_table
from heliosynth._errors import InputError
from heliosynth._site import as_site

__all__ = [
    "as_daily_table",
    "as_dated",
    "as_dated_series",
    "as_hourly_table",
    "as_model",
    "as_paths",
    "as_record",
    "as_site",
    "as_validated",
    "converting",
    "daily_with",
    "each",
    "keeping_index",
]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
Converter = Callable[[Any], Any]
_VALIDATE = "heliosynth.quality.validate_record(record)"


def converting(
    **converters: Converter,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Pass the named arguments of a function through their converters. None stays None."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        names = list(inspect.signature(function).parameters)
        places = {name: names.index(name) for name in converters}

        @wraps(function)
        def converted(*args: Any, **kwargs: Any) -> _Result:
            values = list(args)
            for name, place in places.items():
                if kwargs.get(name) is not None:
                    kwargs[name] = converters[name](kwargs[name])
                elif place < len(values) and values[place] is not None:
                    values[place] = converters[name](values[place])
            return function(*values, **kwargs)

        return converted

    return decorate


def keeping_index(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a function of arrays return a Series, on the same index, if it is given one."""

    @wraps(function)
    def indexed(*args: Any, **kwargs: Any) -> Any:
        series = [value for value in (*args, *kwargs.values()) if _is_pandas(value, "Series")]
        # Series on different indexes have no one index to keep.
        if not series or not all(other.index.equals(series[0].index) for other in series[1:]):
            return function(*args, **kwargs)
        arrays = {name: _as_array(value) for name, value in kwargs.items()}
        return _on_index(function(*map(_as_array, args), **arrays), series[0].index)

    return indexed


def each(convert: Converter) -> Converter:
    """Return a converter for a collection, or for a function that returns the values.

    In a collection of tuples, such as (label, record), the last of each is converted. An iterator
    stays one, so that its records are still read one at a time.
    """

    def one(item: Any) -> Any:
        if isinstance(item, tuple) and item and isinstance(item[0], str):
            sites = map(as_site, item[1:-1])
            return (item[0], *sites, convert(item[-1]))
        return None if item is None else convert(item)

    def several(values: Any) -> Any:
        if _is_pandas(values, "DataFrame"):
            convert(values)
            raise InputError("Several tables are needed here.", cure="Put this one in a list.")
        if callable(values):
            return lambda *args: one(values(*args))
        if isinstance(values, Mapping):
            return {label: one(value) for label, value in values.items()}
        return map(one, values) if isinstance(values, Iterator) else list(map(one, values))

    return several


def daily_with(*needs: str, undated_too: bool = False) -> Converter:
    """Return the converter for a daily table that must have these columns."""
    return partial(as_daily_table, needs=needs, undated_too=undated_too)


def as_dated_series(values: Any) -> Any:
    """Return a Series of daily values, or the ``kt`` of a daily table, indexed by date."""
    if _is_pandas(values, "Series"):
        return as_daily_table(values.to_frame("kt"))["kt"].rename(values.name)
    return as_daily_table(values)["kt"]


def as_paths(paths: Any) -> Any:
    """Refuse a DataFrame in place of a station's files."""
    if _holds_frame(paths):
        raise InputError(
            "Files are needed here, not a pandas object.",
            cure=f"Make its record with {FROM_A_FRAME}.",
        )
    return paths


def as_record(record: Any) -> Any:
    """Refuse a DataFrame or a path in place of a ``Record``, and one that is only wrapped in it."""
    _refuse_raw_data(record, "A record", "")
    if _is_plain_record(record) and len(frame := record.frame):
        in_pvlibs_names = "ghi" in frame and "ghi_wh_m2" not in frame
        if in_pvlibs_names or frame.index.dtype.kind != "M":
            raise InputError(
                "The record's frame is not in heliosynth's form, which has an index of times and "
                "columns such as 'ghi_wh_m2'.",
                cure=f"Make the record with {FROM_A_FRAME}.",
            )
    return record


def as_validated(record: Any) -> Any:
    """Refuse a DataFrame, a path or a plain ``Record`` in place of a ``ValidatedRecord``."""
    _refuse_raw_data(record, "A validated record", f", and validate it with {_VALIDATE}")
    if _is_plain_record(record):
        raise InputError("This record is not validated yet.", cure=f"Give {_VALIDATE} instead.")
    return record


def as_model(model: Any) -> Any:
    """Refuse a DataFrame or a record in place of a ``DailyModel``."""
    fit = "heliosynth.generators.station_climate(validated.site, record=validated).model()"
    if _holds_frame(model):
        _refuse_raw_data(model, "A model", f", validate it with {_VALIDATE}, and fit it with {fit}")
    if hasattr(model, "frame") and hasattr(model, "resolution"):
        raise InputError(
            "A model is needed here, not a record.",
            cure=f"Validate the record with {_VALIDATE}, and fit it with {fit}.",
        )
    return model


def _refuse_raw_data(value: Any, wanted: str, further_steps: str) -> None:
    if _holds_frame(value):
        given, call = "a pandas object", FROM_A_FRAME
    elif isinstance(value, str | os.PathLike):
        given, call = "a path", "heliosynth.readers.read_record(path)"
    else:
        return
    raise InputError(
        f"{wanted} is needed here, not {given}.", cure=f"Make a record with {call}{further_steps}."
    )


def _holds_frame(value: Any) -> bool:
    """Say whether a value is a DataFrame, a Series of numbers, or what a pvlib reader returns."""
    if isinstance(value, tuple | list) and value:
        value = value[0]
    is_numbers = _is_pandas(value, "Series") and value.dtype.kind in "iuf"
    return is_numbers or _is_pandas(value, "DataFrame")


def _is_plain_record(value: Any) -> bool:
    module = sys.modules.get("heliosynth._record")
    return module is not None and isinstance(value, module.Record)


def _is_pandas(value: Any, kind: str) -> bool:
    # Where pandas is not loaded, nothing is of its types, and an array must not pay for the import.
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind, ()))


def _as_array(value: Any) -> Any:
    if not _is_pandas(value, "Series"):
        return value
    return value.to_numpy(float, na_value=np.nan) if value.hasnans else value.to_numpy()


def _on_index(result: Any, index: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(_on_index(part, index) for part in result)
    if np.shape(result) != (len(index),):
        return result
    return sys.modules["pandas"].Series(np.asarray(result), index)
