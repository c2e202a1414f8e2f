"""How a message names a setting: as a Python argument, as a flag, or as a study's column or key.

The library writes ``f"Give it with {named('time_zone')}."``. A front end chooses the spelling by
running the library inside ``with naming(ITS_VOCABULARY):``.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import NamedTuple


@dataclass(frozen=True)
class Vocabulary:
    """The names that one front end has for the settings.

    Attributes:
        names: The spelling of each setting, or None if this front end does not offer it.
        with_value: The template for a setting with a value, from ``name`` and ``value``.
        redirects: Settings that stand for other settings here.
    """

    names: Mapping[str, str | None]
    with_value: str
    redirects: Mapping[str, str] = field(default_factory=dict)


class _Names(NamedTuple):
    plain: str
    python: str | None
    study: str | None


def _column(name: str) -> str:
    return f"the station sheet's '{name}' column"


def _key(name: str) -> str:
    return f"the config key {name}"


def _reading(plain: str, name: str) -> _Names:
    return _Names(plain, f"`{name}`", _column(name))


def _sizing(plain: str, name: str) -> _Names:
    return _Names(plain, f"`{name}`", _key(f"sizing.{name}"))


_LAYOUT = {
    "unit": "the unit of radiation",
    "time_zone": "the time zone",
    "stamp": "the meaning of the time stamps",
    "date_order": "the order of day and month",
    "columns": "the choice of columns",
}

_SETTINGS = {
    # Reading files
    "latitude": _reading("the latitude", "latitude"),
    "longitude": _reading("the longitude", "longitude"),
    "elevation_m": _reading("the elevation", "elevation_m"),
    "inmet_code": _reading("the station's code", "inmet_code"),
    **{name: _reading(plain, name) for name, plain in _LAYOUT.items()},
    **{
        f"satellite_{name}": _Names(
            f"{plain} of the satellite's series",
            f"the satellite's `{name}`",
            _column(f"satellite_{name}"),
        )
        for name, plain in _LAYOUT.items()
    },
    "neighbours": _Names("the neighbouring stations", "`paths`", _column("neighbours")),
    "source": _Names("the satellite service", "`source`", _column("source")),
    "satellite_files": _Names(
        "a satellite's series", "`read_satellite`", _column("satellite_files")
    ),
    "satellite": _Names(
        "a declaration that the data are a satellite's",
        "`declare_origin(record, satellite=True)`",
        f"'yes' in {_column('satellite')}",
    ),
    "ground": _Names(
        "a declaration that the data are measured",
        "`declare_origin(record, satellite=False)`",
        f"'no' in {_column('satellite')}",
    ),
    "plugins": _Names("a plug-in", "`load_plugins`", _key("plugins")),
    # Generators and fillers
    "ghi_unit": _Names("the unit of the monthly means", "`ghi_unit`", None),
    "angstrom": _Names("the Ångström coefficients", "`angstrom`", None),
    "method": _Names("the method", "`method`", _key("generate.methods")),
    "fill_method": _Names("the filling method", "`method`", _key("fill.method")),
    "pagerank_stations": _Names("the list", "`records`", _key("fill.pagerank_stations")),
    "library": _Names("a Markov library", "`library`", _key("markov.library")),
    "placement": _Names("the placement within a state", "`placement`", _key("generate.placement")),
    "phi": _Names("the lag-1 autocorrelation", "`phi`", _column("lag1_autocorrelation")),
    "alpha": _Names("the persistence of good days", "`alpha`", None),
    "delta": _Names("the persistence of bad days", "`delta`", None),
    "model": _Names("a fitted model", "`DailyModel`", None),
    # Sizing
    "load_wh": _sizing("the daily load", "load_wh"),
    "load_profile": _sizing("a load profile", "load_profile"),
    "load_column": _sizing("the load's column", "load_column"),
    "load_unit": _sizing("the load's unit", "load_unit"),
    "load_time_zone": _sizing("the load's time zone", "load_time_zone"),
    "load_stamp": _sizing("the meaning of the load's time stamps", "load_stamp"),
    "load_date_order": _sizing("the load's order of day and month", "load_date_order"),
    "load_step_minutes": _sizing("the load's time step", "load_step_minutes"),
    "tilt_deg": _sizing("the tilt", "tilt_deg"),
    "record_years": _sizing("the record's length", "record_years"),
    "utc_offset_h": _sizing("the UTC offset", "utc_offset_h"),
    "temp_air_c": _sizing("the air temperature", "temp_air_c"),
    # Parts of a command to copy, which only the command line has.
    "fit_command": _Names("the command that fits a model", None, None),
    "output": _Names("the output file", None, None),
    # Steps of the work. Each is a noun phrase: a function, a command or a stage.
    "clean_step": _Names("validation", "`validate_record`", "the validate stage"),
    "fit_step": _Names("fitting a model", "`station_climate`", "the generate stage"),
    "generate_step": _Names("generation", "`model_from_means`", "the generate stage"),
    "adapt_step": _Names("site adaptation", "`adapt_record`", "the adapt stage"),
    "size_step": _Names("sizing", "`size_system`", "the size stage"),
    # The ways to get something. Each is a noun phrase that can follow "with".
    "fit_record": _Names(
        "a model that is fitted to the record",
        "`station_climate(site, record=record).model()`",
        _column("files"),
    ),
    "fit_adapted": _Names(
        "site adaptation", "`adapt_record`", "the station sheet's 'files' and 'source' columns"
    ),
    "make_model": _Names("a fitted model", "`save_model`", "the generate stage"),
    "make_library": _Names("a Markov library", "`build_library`", "the markov or library stage"),
}

PYTHON_NAMES = Vocabulary({key: one.python for key, one in _SETTINGS.items()}, "{name} = '{value}'")
STUDY_NAMES = Vocabulary({key: one.study for key, one in _SETTINGS.items()}, "'{value}' in {name}")
# For a reader who runs nothing, such as an installer's client.
PLAIN_WORDS = Vocabulary(dict.fromkeys(_SETTINGS), "{name} set to {value}")

_in_force = ContextVar("vocabulary", default=PYTHON_NAMES)


@contextmanager
def naming(vocabulary: Vocabulary) -> Iterator[None]:
    """Spell the settings in this vocabulary in every message that is made inside the block."""
    token = _in_force.set(vocabulary)
    try:
        yield
    finally:
        _in_force.reset(token)


@contextmanager
def redirecting(redirects: Mapping[str, str]) -> Iterator[None]:
    """Inside the block, name other settings in place of these: ``{"unit": "satellite_unit"}``."""
    vocabulary = _in_force.get()
    with naming(replace(vocabulary, redirects={**vocabulary.redirects, **redirects})):
        yield


def redirected(setting: str) -> str:
    """Return the setting that this one stands for at present, which is usually itself."""
    return _in_force.get().redirects.get(setting, setting)


def is_offered(setting: str) -> bool:
    """Say whether the user can change a setting in the front end that is running."""
    return _in_force.get().names.get(redirected(setting)) is not None


def named(setting: str, value: object = None) -> str:
    """Return a setting as the user knows it, with a value for it if one is given.

    A setting that the front end does not offer is described in plain words. One that is in no
    table, such as a plug-in's option, keeps its own name.
    """
    vocabulary, setting = _in_force.get(), redirected(setting)
    name = vocabulary.names.get(setting)
    if name is None:
        vocabulary = PLAIN_WORDS
        name = _SETTINGS[setting].plain if setting in _SETTINGS else f"'{setting}'"
    return name if value is None else vocabulary.with_value.format(name=name, value=value)


def see(setting: str) -> str:
    """Return " (see NAME)" to end a remark with, or nothing if the setting is not offered."""
    return f" (see {named(setting)})" if is_offered(setting) else ""
