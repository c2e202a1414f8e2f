"""``heliosynth risk``."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from heliosynth.cli._site_options import SiteOptions


def risk(
    site: SiteOptions,
    tilt: Annotated[float, typer.Option(help="Degrees towards the equator; 0 is horizontal.")] = 0,
    years: Annotated[int, typer.Option(help="Years to simulate, up to 100,000.")] = 10_000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same answer.")] = 0,
    output: Annotated[
        Path | None, typer.Option(help="Also write the table, as .parquet or .csv.")
    ] = None,
    record_years: Annotated[
        float | None,
        typer.Option(help="Measured years behind the input.  [default: model's, or 10]"),
    ] = None,
) -> None:
    """Give P50, P90 and P99: the irradiation that 50, 90 and 99 % of years exceed."""
    from heliosynth.output import Provenance, check_table_path, refuse_overwriting, write_table
    from heliosynth.sizing import irradiation_risk, risk_in_words

    if output:
        check_table_path(output)
        refuse_overwriting(site.files, output)
    model = site.daily_model()
    table = irradiation_risk(model, years, seed, tilt_deg=tilt, record_years=record_years)
    if output:
        write_table(table, output, Provenance(seed, site.checksums()))
    plane = f"a plane tilted {tilt:g} degrees" if tilt else "the horizontal"
    print(f"kWh/m2 on {plane}, from {years} years of the '{model.method}' generator")
    print(f"{'':6}{'mean':>9}{'P50':>9}{'P90':>9}{'P99':>9}")
    for period, *totals in zip(*table.values(), strict=True):
        print(f"{period:6}" + "".join(f"{total:9.1f}" for total in totals[:4]))
    print(f"\n{textwrap.fill(risk_in_words(table, model, record_years), 100)}")
