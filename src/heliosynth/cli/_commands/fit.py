"""``heliosynth fit``."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from heliosynth.cli._checking import Checking
from heliosynth.cli._method_options import CountingOptions, MarkovOptions, RainRule
from heliosynth.cli._reading import Reading
from heliosynth.cli._satellite import SatelliteOptions, scores_as_text
from heliosynth.cli._site_options import (
    Angstrom,
    Library,
    Method,
    Options,
    Phi,
    checksums,
    method_and_options,
    parse_angstrom,
)


def fit(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE...]", help="One station's files, folders or zips, in any format."
        ),
    ] = None,
    *,
    output: Annotated[Path, typer.Option(help="The model, as a JSON file.")],
    series: SatelliteOptions,
    reading: Reading,
    checking: Checking,
    method: Method = None,
    library: Library = None,
    phi: Phi = None,
    option: Options = None,
    angstrom: Angstrom = None,
    counting: CountingOptions,
    rain_rule: RainRule = None,
    markov: MarkovOptions,
) -> None:
    """Fit a generator to a station's record, to a satellite's series, or to both.

    The record holds irradiation, or sunshine hours alone. Given both, the satellite's series is
    adapted to the record, as by `heliosynth adapt`.
    """
    from heliosynth import InputError, NotEnoughData
    from heliosynth.generators import MarkovLibrary, class_months_in_words, station_climate
    from heliosynth.output import refuse_overwriting, save_model
    from heliosynth.quality import measured_days
    from heliosynth.solar import fit_angstrom

    files = files or []
    series.check(files, reading)
    if not (files or series.given):
        raise InputError("Give a station's FILE, a satellite's series with --satellite, or both.")
    refuse_overwriting([*files, *(series.satellite or []), *filter(None, [library])], output)
    if output.suffix.lower() in (".csv", ".parquet", ".pq"):
        raise InputError(f"A model is not a table. End the name of {output} in .json.")
    flags = {"phi": phi, "rain_rule": rain_rule} | counting.keywords() | markov.keywords()
    method, options = method_and_options(method, library, option, flags)
    coefficients = parse_angstrom(angstrom)
    if files and series.given:
        if angstrom:
            raise InputError("Adaptation works on irradiation, so --angstrom is of no use.")
        adaptation, validated = series.adapt(files, reading, checking)
        print(scores_as_text(adaptation), file=sys.stderr)
        daily, years = adaptation.daily, adaptation.ground_years
        climate = station_climate(
            validated.site,
            daily=daily,
            satellite=True,
            ground_years=years,
            reanalysis=adaptation.reanalysis,
        )
    else:
        record = series.read_files(files, reading) if files else series.read_alone(reading)
        validated = checking.validate(record)
        climate = station_climate(validated.site, record=validated, angstrom=coefficients)
    model = climate.model(method, **options)
    save_model(model, output, validated.sources | checksums(library))
    print(
        f"Fitted '{model.method}' to {model.record_years or 0:.1f} years of usable data. "
        f"Monthly Kt: {','.join(f'{kt:.3f}' for kt in model.monthly_kt)}",
        file=sys.stderr,
    )
    print(model.input_in_words(), file=sys.stderr)
    counted = getattr(model, "library", None)
    if isinstance(counted, MarkovLibrary) and counted.months:
        print(class_months_in_words(counted.class_months), file=sys.stderr)
    if climate.has_daily_kt and not climate.satellite:
        with suppress(NotEnoughData):
            a, b = fit_angstrom(climate.site, measured_days(climate.daily))
            print(f"For sunshine hours nearby: --angstrom {a:.3f},{b:.3f}", file=sys.stderr)
