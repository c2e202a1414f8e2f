"""``heliosynth clean``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from heliosynth import InputError
from heliosynth.cli._checking import Checking, warn_of_biased_gaps, with_origin
from heliosynth.cli._neighbours import Neighbours, all_sources, read_neighbours
from heliosynth.cli._reading import Files, Reading


def clean(
    files: Files,
    output: Annotated[
        Path, typer.Option(help="Each hour (or day) with its code and suspect: .parquet or .csv.")
    ],
    daily: Annotated[
        Path | None, typer.Option(help="Also write each local day's total and Kt.")
    ] = None,
    events: Annotated[
        Path | None, typer.Option(help="Also write the table of the faults that were found.")
    ] = None,
    flags: Annotated[
        Path | None,
        typer.Option(help="Also write each input row, with a column for each test that it fails."),
    ] = None,
    neighbour: Neighbours = None,
    *,
    checking: Checking,
    reading: Reading,
) -> None:
    """Validate a station's record, and mark the periods in which a sensor or the clock was off."""
    from heliosynth.output import Provenance, check_table_path, refuse_overwriting, write_table
    from heliosynth.quality import daily_totals, failure_shares_in_words

    refuse_overwriting([*files, *(neighbour or [])], output, daily, events, flags)
    for path in filter(None, (output, daily, events, flags)):
        check_table_path(path)
    record = reading.read(files)
    print("\n".join(record.reading_in_words()), file=sys.stderr)
    if daily and record.resolution == "monthly":
        raise InputError(f"{files[0]} holds monthly means, so it has no days. Leave out --daily.")
    neighbours = read_neighbours(neighbour, files, record, reading)
    validated = checking.validate(record, neighbours)
    days = (
        None if record.resolution == "monthly" else with_origin(daily_totals(validated), validated)
    )
    sources = all_sources(record, neighbours)
    rows = with_origin(validated.frame.rename_axis("time"), validated)
    tested = validated.flags.rename_axis("time")
    for table, target in (
        (rows, output),
        (days, daily),
        (validated.events, events),
        (tested, flags),
    ):
        if target:
            write_table(table, target, Provenance(inputs=sources))
    print("\n".join(failure_shares_in_words(validated.tests)), file=sys.stderr)
    print(validated.summary(days), file=sys.stderr)
    if neighbours:
        warn_of_biased_gaps(validated, checking.validate_neighbours(neighbours))
