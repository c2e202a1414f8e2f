"""``heliosynth export``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth import InputError
from heliosynth.cli._numbers import parse_numbers
from heliosynth.cli._reading import Reading
from heliosynth.cli._site_options import SiteOptions, checksums, tell_of_satellite, twelve_months

if TYPE_CHECKING:
    from heliosynth import Site
    from heliosynth.quality import ValidatedRecord


def export(
    site: SiteOptions,
    output: Annotated[
        list[Path],
        typer.Option(
            metavar="FILE", help="An .epw, a SAM .csv or a .parquet for pvlib; repeatable."
        ),
    ],
    seed: Annotated[int, typer.Option(help="The same seed gives the same year.")] = 0,
    record: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Measured temperature, wind and humidity, in place of --source's; repeatable.",
        ),
    ] = None,
    station: Annotated[
        str | None, typer.Option(help="The station to take from a --record of several.")
    ] = None,
    temperature: Annotated[str | None, twelve_months("Monthly means of temperature, C.")] = None,
    wind: Annotated[str | None, twelve_months("Monthly means of wind speed, m/s.")] = None,
    utc_offset: Annotated[
        float | None,
        typer.Option(help="Standard time, in hours east of UTC.  [default: longitude / 15]"),
    ] = None,
    random_year: Annotated[
        bool, typer.Option("--random-year", help="Any year, not one pieced from typical months.")
    ] = False,
    hourly_method: Annotated[str, typer.Option(help="quantile or tag.")] = "quantile",
) -> None:
    """Write a synthetic year of hourly weather for EnergyPlus, SAM or pvlib."""
    from heliosynth.output import (
        check_weather_path,
        refuse_overwriting,
        weather_year,
        write_weather,
    )

    if station and not record:
        raise InputError("--station picks from --record, which is not given. Leave it out.")
    for path in output:
        check_weather_path(path)
    refuse_overwriting([*site.files, *(record or [])], *output)
    site.site().require_longitude()
    model = site.daily_model()
    weather = weather_year(
        model,
        seed,
        record=_validated(record, station, model.site) if record else site.fetched,
        temp_air_c=parse_numbers(temperature, "--temperature"),
        wind_speed_m_s=parse_numbers(wind, "--wind"),
        utc_offset_h=utc_offset,
        typical=not random_year,
        hourly_method=hourly_method,
    )
    sources = (site.fetched.sources if site.fetched else {}) | checksums(site.library)
    for path in output:
        write_weather(weather, path, sources or None)
    tell_of_satellite(model)


def _validated(files: list[Path], station: str | None, site: "Site") -> "ValidatedRecord":
    from heliosynth.quality import validate_record

    reading = Reading(site.latitude, site.longitude, site.elevation_m, station)
    return validate_record(reading.read(files))
