"""``heliosynth generate``."""

from pathlib import Path
from typing import Annotated

import typer

from heliosynth import InputError
from heliosynth.cli._method_options import MarkovOptions, TwoStateOptions
from heliosynth.cli._site_options import SiteOptions, tell_of_satellite


def generate(
    site: SiteOptions,
    output: Annotated[Path, typer.Option(help="The series, as .parquet or .csv.")],
    years: Annotated[
        int, typer.Option(help="Length of the series: up to 100,000, or 10,000 with --hourly.")
    ] = 20,
    seed: Annotated[int, typer.Option(help="The same seed gives the same series.")] = 0,
    hourly: Annotated[bool, typer.Option("--hourly", help="Give hours instead of days.")] = False,
    start_year: Annotated[
        int | None,
        typer.Option(help="Use a real calendar from this year, not 365-day years counted from 1."),
    ] = None,
    *,
    markov: MarkovOptions,
    two_state: TwoStateOptions,
) -> None:
    """Generate synthetic days or hours from monthly means, a position alone or a fitted model."""
    from heliosynth.generators import series_pieces
    from heliosynth.output import Provenance, check_table_path, refuse_overwriting, write_table

    if output.suffix.lower() == ".epw":
        raise InputError(
            "generate writes tables, as .parquet or .csv. For a year of weather, run `heliosynth "
            f"export --output {output}` with the same site, and without --hourly and --years."
        )
    check_table_path(output)
    refuse_overwriting(site.files, output)
    model = site.daily_model(**markov.keywords(), **two_state.keywords(site.method, hourly=hourly))
    pieces = series_pieces(model, years, seed, start_year=start_year, hourly=hourly)
    write_table(pieces, output, Provenance(seed, site.checksums()))
    tell_of_satellite(model)
