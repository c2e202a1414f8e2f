"""``heliosynth simulate``."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heliosynth._errors import InputError
from heliosynth.cli._checking import Checking
from heliosynth.cli._reading import Reading
from heliosynth.cli._site_options import SiteOptions, checksums, warn_of_published_method
from heliosynth.cli._system_options import GivenSystemOptions

if TYPE_CHECKING:
    from heliosynth.generators import DailyModel
    from heliosynth.quality import ValidatedRecord

_POSITION = ("lat", "lon", "elevation")


def simulate(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE...]", help="A station's hourly record, in place of synthetic years."
        ),
    ] = None,
    *,
    array_wp: Annotated[float, typer.Option(help="Rated power of the array.")],
    battery_wh: Annotated[float, typer.Option(help="Nominal capacity of the battery.")],
    site: SiteOptions,
    system: GivenSystemOptions,
    seed: Annotated[
        int | None, typer.Option(help="The same seed gives the years of `size`.  [default: 0]")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(help="Also write the table, as .parquet or .csv.")
    ] = None,
    record: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="The same as FILE; repeatable.")
    ] = None,
    reading: Reading,
    checking: Checking,
) -> None:
    """Show how a given array and battery do, by month and in a bad year.

    The balance is hourly, on synthetic years or on a station's record of hours.
    """
    from heliosynth.output import (
        Provenance,
        check_table_path,
        check_writable,
        refuse_overwriting,
        write_table,
    )

    files = [*(files or []), *(record or [])]
    system.check()
    if output:
        check_table_path(output)
        check_writable(output)
        refuse_overwriting([*files, *filter(None, [*site.files, system.load_file])], output)
    weather: DailyModel | ValidatedRecord
    if files:
        synthetic = {"years": system.years, "record-years": system.record_years, "seed": seed}
        unused = _given(site, "satellite") + [
            name for name, v in synthetic.items() if v is not None
        ]
        if unused:
            raise InputError(
                f"--{unused[0]} is for synthetic years, and here the hours of {files[0]} are run "
                "as they are. Leave out one or the other."
            )
        weather = _validated(files, reading, checking, satellite=site.satellite)
        sources = weather.sources
    else:
        if unused := _given(reading) + _given(checking):
            raise InputError(f"--{unused[0]} describes FILE, which is not given. Leave it out.")
        if site == SiteOptions():
            raise InputError(
                "Give the weather: a station's hourly FILE, a --model, or --lat with twelve "
                "monthly means or a --source."
            )
        weather, sources, seed = site.daily_model(), site.checksums(), seed or 0
        warn_of_published_method(weather)
    settings = system.settings(weather.site)

    from heliosynth.sizing import simulate_system, simulation_in_words

    result = simulate_system(weather, array_wp, battery_wh, settings, seed or 0)
    if output:
        write_table(result.table, output, Provenance(seed, sources | checksums(system.load_file)))
    print(simulation_in_words(result, weather))


def _given(options: Any, *allowed: str) -> list[str]:
    """Return the flags of a group that were given, apart from the position."""
    return [
        "no-" * (field.default is True) + field.name.replace("_", "-")
        for field in fields(options)
        if getattr(options, field.name) != field.default
        and field.name not in (*_POSITION, *allowed)
    ]


def _validated(
    files: list[Path], reading: Reading, checking: Checking, *, satellite: bool
) -> "ValidatedRecord":
    from heliosynth.readers import declare_origin

    record = reading.read(files)
    return checking.validate(declare_origin(record, satellite=True) if satellite else record)
