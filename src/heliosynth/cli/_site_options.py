"""The options of every command that generates days: a site and its climate, or a model file."""

import sys
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heliosynth._errors import InputError, warn
from heliosynth._setting_names import PLAIN_WORDS, naming
from heliosynth.cli._numbers import parse_numbers

if TYPE_CHECKING:
    from heliosynth import Site
    from heliosynth.generators import DailyModel
    from heliosynth.quality import ValidatedRecord

Method = Annotated[
    str | None,
    typer.Option(
        help="persistent (the default), graham, graham-fixed, gumbel, aguiar (= mtm3), mtm1 to "
        "mtm5 or two-state. From a record also graham-arma, markov, markov-equal20, "
        "markov-equal-months, markov-fixed10, markov-fixed20 and adaro. A plug-in may add more."
    ),
]
Library = Annotated[
    Path | None,
    typer.Option(
        help="A Markov library built before, or a model that has one. Without --method, it "
        "selects the method markov."
    ),
]
Options = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=VALUE", help="Any option of the method, such as a plug-in's; repeatable."
    ),
]
Phi = Annotated[
    float | None, typer.Option(help="Lag-1 autocorrelation of daily Kt, for graham and gumbel.")
]
Angstrom = Annotated[
    str | None,
    typer.Option(metavar="A,B", help="Kt = A + B n/N, for sunshine.  [default: 0.25,0.50]"),
]
Elevation = Annotated[
    float | None, typer.Option(min=-500, max=9000, help="Metres above sea level.")
]
Url = Annotated[
    str | None, typer.Option(help="Another address of the source: a host, API root or endpoint.")
]
Refresh = Annotated[
    bool, typer.Option("--refresh", help="Ask the source again, although its reply is cached.")
]
_SAME_PLACE_DEG = 0.5
_MOST_EVENTS_SHOWN = 3


def twelve_months(meaning: str) -> Any:
    """Return an option that takes a value for each month."""
    return typer.Option(metavar="JAN,...,DEC", help=meaning)


@dataclass(frozen=True)
class SiteOptions:
    """Where the series is for, and what is known of the climate there."""

    lat: Annotated[float | None, typer.Option(help="Latitude in degrees, north positive.")] = None
    lon: Annotated[float | None, typer.Option(help="Longitude in degrees, east positive.")] = None
    elevation: Elevation = None
    kt: Annotated[str | None, twelve_months("Monthly means of the daily clearness index.")] = None
    ghi: Annotated[str | None, twelve_months("Monthly means of irradiation, kWh/m2 a day.")] = None
    ghi_unit: Annotated[
        str | None,
        typer.Option(
            help="Another unit for --ghi: Wh, MJ or kJ a day; kWh/month or MJ/month; or mean W."
        ),
    ] = None
    sunshine: Annotated[str | None, twelve_months("Monthly means of sunshine, hours a day.")] = None
    angstrom: Angstrom = None
    model: Annotated[
        Path | None, typer.Option(help="A model from `heliosynth fit`, in place of the above.")
    ] = None
    method: Method = None
    library: Library = None
    phi: Phi = None
    option: Options = None
    source: Annotated[
        str | None,
        typer.Option(help="Download the climate at --lat and --lon, once: nasa-power or pvgis."),
    ] = None
    url: Url = None
    refresh: Refresh = False
    satellite: Annotated[
        bool, typer.Option("--satellite", help="--kt or --ghi are a satellite's: correct them.")
    ] = False

    @cached_property
    def fetched(self) -> "ValidatedRecord | None":
        """The series of --source, with its air temperature; None if no source is named."""
        if self.source is None:
            return None
        from heliosynth.quality import validate_record
        from heliosynth.readers import fetch_satellite

        self._check_one_climate()
        record = fetch_satellite(self.site(), self.source, url=self.url, refresh=self.refresh)
        # No reading option applies to a fetched series, and the events may reach a client's page.
        with naming(PLAIN_WORDS):
            validated = validate_record(record)
        for sentence in validated.event_sentences(_MOST_EVENTS_SHOWN):
            warn(sentence)
        return validated

    @property
    def files(self) -> list[Path]:
        """The model and library files that the options name."""
        return [path for path in (self.model, self.library) if path]

    def checksums(self) -> dict[str, str]:
        """Return the SHA-256 of the source's reply, and of the model and library files."""
        return (self.fetched.sources if self.fetched else {}) | checksums(*self.files)

    def site(self) -> "Site":
        from heliosynth import Site

        if self.model is not None:
            return self._saved_model(self.model).site
        if self.lat is None:
            raise InputError("Give the site's latitude with --lat, or a model file with --model.")
        return Site(self.lat, self.lon, self.elevation)

    def daily_model(self, **options: Any) -> "DailyModel":
        """Return the generator that the options describe; ``options`` go to its method."""
        from heliosynth import solar
        from heliosynth.generators import station_climate

        self._check_one_climate()
        saved = None if self.model is None else self._saved_model(self.model)
        method, options = method_and_options(
            self.method or (saved.method if saved and not self.library else None),
            self.library,
            self.option,
            options | {"phi": self.phi},
        )
        if saved is not None:
            return self._from_file(saved, method, options)
        if record := self.fetched:
            return station_climate(record.site, record=record).model(method, **options)
        climate = station_climate(
            self.site(),
            monthly_sunshine_h=parse_numbers(self.sunshine or None, "--sunshine"),
            monthly_kt=parse_numbers(self.kt or None, "--kt"),
            monthly_ghi=parse_numbers(self.ghi or None, "--ghi"),
            ghi_unit=self.ghi_unit or "kWh",
            angstrom=parse_angstrom(self.angstrom) or solar.Angstrom(),
            satellite=self.satellite,
        )
        return climate.model(method, **options)

    def _check_one_climate(self) -> None:
        sources = [name for name in ("kt", "ghi", "sunshine", "model") if getattr(self, name)]
        sources += ["source"] * (self.source is not None)
        if len(sources) != 1:
            given = f", not {' and '.join(f'--{name}' for name in sources)}" if sources else ""
            raise InputError(
                "Describe the climate in one way: twelve monthly means with --kt, --ghi or "
                "--sunshine, a satellite's days with --source nasa-power, or --model with what "
                f"`heliosynth fit` made of a station's record{given}."
            )
        check_source_options(self.source, self.url, self.refresh)
        if self.satellite and not (self.kt or self.ghi):
            reasons = {
                "source": "--source is known to be a satellite's",
                "model": "a model file says itself what it rests on",
                "sunshine": "hours of sunshine have no such correction",
            }
            raise InputError(
                f"--satellite declares --kt or --ghi to be a satellite's, and {reasons[sources[0]]}"
                ". Leave it out."
            )
        if self.ghi_unit and not self.ghi:
            raise InputError("--ghi-unit is the unit of --ghi, which is not given. Leave it out.")
        if self.angstrom and not self.sunshine:
            raise InputError("--angstrom converts --sunshine, which is not given. Leave it out.")

    def _from_file(self, saved: "DailyModel", method: str, options: dict[str, Any]) -> "DailyModel":
        from heliosynth.generators import model_from_means

        path = self.model
        if method == saved.method:
            if options:
                raise InputError(
                    f"{path} already fixes '{next(iter(options))}'. Leave that option out, or fit "
                    "the model again with it."
                )
            return saved
        model = model_from_means(saved.site, saved.monthly_kt, method, **options)
        warn(f"{path} was fitted by '{saved.method}'; '{method}' uses only its site and its means.")
        origin = (
            *("record_years", "satellite", "reanalysis", "ground_years"),
            *("angstrom", "monthly_temp_air_c"),
        )
        return model.model_copy(update={name: getattr(saved, name) for name in origin})

    def _saved_model(self, path: Path) -> "DailyModel":
        """Load the model, and complete its site from the options."""
        from heliosynth.output import load_model

        saved = load_model(path)
        site = saved.site
        if self.lat is not None and not abs(self.lat - site.latitude) <= _SAME_PLACE_DEG:
            raise InputError(
                f"{path} was fitted at latitude {site.latitude:g}, not {self.lat:g}. Leave out "
                "--lat, or describe the other site by its own twelve means."
            )
        if self.lon is not None and site.longitude is not None:
            apart_deg = abs((self.lon - site.longitude + 180) % 360 - 180)
            if apart_deg > _SAME_PLACE_DEG:
                warn(f"{path} was fitted at longitude {site.longitude:g}; {self.lon:g} is used.")
        given = {"longitude": self.lon, "elevation_m": self.elevation}
        changes: dict[str, Any] = {name: v for name, v in given.items() if v is not None}
        return saved.model_copy(update={"site": replace(site, **changes)})


def method_and_options(
    method: str | None, library: Path | None, pairs: list[str] | None, flags: dict[str, Any]
) -> tuple[str, dict[str, Any]]:
    """Return the method, and its options from --library, from --option and from other flags."""
    from heliosynth import generators
    from heliosynth.output import load_library

    options = {name: value for name, value in flags.items() if value is not None}
    if library is not None:
        options["library"] = load_library(library)
        method = method or next(iter(generators.libraries_by_method(options["library"])))
    method = generators.method_name(method or generators.DEFAULT_METHOD)
    for pair in pairs or []:
        name, equals, text = pair.partition("=")
        if not (equals and text.strip()):
            raise InputError(f"Write --option as NAME=VALUE, such as phi=0.3, not as '{pair}'.")
        typed = generators.registered_generators()[method].typed_options({name: text})
        if typed.keys() & options.keys():
            raise InputError(f"The option '{name}' is given twice. Leave one out.")
        options |= typed
    return method, options


def check_source_options(source: str | None, url: str | None, refresh: bool) -> None:
    """Refuse --url and --refresh without --source."""
    if source is None and (url is not None or refresh):
        flag = "--refresh" if url is None else "--url"
        raise InputError(f"{flag} belongs to --source, which is not given. Leave it out.")


def tell_of_satellite(model: "DailyModel") -> None:
    """Say that a file's numbers rest on a satellite's estimates, if they do."""
    if model.satellite:
        print(model.input_in_words(), file=sys.stderr)


def warn_of_published_method(model: "DailyModel") -> None:
    from heliosynth.generators import DEFAULT_METHOD, METHODS

    if model.method not in METHODS:
        warn(
            f"'{model.method}' comes from a plug-in, so its accuracy is not known. The 90 % range "
            "assumes that it sizes systems as well as the published generators do."
        )
    elif model.method != DEFAULT_METHOD:
        warn(
            f"'{model.method}' is kept for comparison: on average over measured records, the "
            f"published generators size systems less well than '{DEFAULT_METHOD}', the default."
        )


def parse_angstrom(text: str | None) -> tuple[float, float] | None:
    """Return the two coefficients of --angstrom."""
    numbers = parse_numbers(text, "--angstrom")
    if numbers is None:
        return None
    if len(numbers) != 2:
        raise InputError(f"--angstrom takes two numbers, such as 0.25,0.50, not {len(numbers)}.")
    return numbers[0], numbers[1]


def checksums(*paths: Path | None) -> dict[str, str]:
    """Return the SHA-256 of the model and library files that a result comes from."""
    from heliosynth.output import file_checksum

    return {path.name: file_checksum(path) for path in filter(None, paths)}
