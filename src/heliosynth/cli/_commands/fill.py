"""``heliosynth fill``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from heliosynth._errors import InputError, did_you_mean
from heliosynth.cli._checking import Checking, warn_of_biased_gaps, with_origin
from heliosynth.cli._neighbours import Neighbours, all_sources, read_neighbours
from heliosynth.cli._reading import Files, Reading


def fill(
    files: Files,
    output: Annotated[
        Path, typer.Option(help="Each hour (or day), measured or filled: .parquet or .csv.")
    ],
    neighbour: Neighbours = None,
    method: Annotated[
        str,
        typer.Option(
            help="learned, regression, pagerank, pagerank-fixed, interpolation, climatology, "
            "or a plug-in's filler."
        ),
    ] = "learned",
    draws: Annotated[
        int,
        typer.Option(min=0, max=100, help="Add so many random versions, which keep dull spells."),
    ] = 0,
    seed: Annotated[int, typer.Option(help="The same seed gives the same table.")] = 0,
    replace_suspect: Annotated[
        bool, typer.Option("--replace-suspect", help="Fill over suspect measurements too.")
    ] = False,
    trial: Annotated[
        Path | None, typer.Option(help="Also try every method on hidden values; write the scores.")
    ] = None,
    *,
    checking: Checking,
    reading: Reading,
) -> None:
    """Fill the gaps in a station's irradiation, each with a 90 % interval."""
    from heliosynth.filling import (
        FillSettings,
        fill_record,
        filling_in_words,
        registered_fillers,
        run_trial,
    )
    from heliosynth.output import Provenance, check_table_path, refuse_overwriting, write_table

    fillers = list(registered_fillers())
    if method not in fillers:
        raise InputError(f"There is no filler '{method}'. {did_you_mean(method, fillers)}")
    settings = FillSettings.model_validate(
        {"method": method, "draws": draws, "replace_suspect": replace_suspect}
    )
    refuse_overwriting([*files, *(neighbour or [])], output, trial)
    for path in filter(None, (output, trial)):
        check_table_path(path)
    record = reading.read(files)
    others = read_neighbours(neighbour, files, record, reading)
    validated = checking.validate(record, others)
    named = list(checking.validate_neighbours(others))
    neighbours = [other for _, other in named]
    warn_of_biased_gaps(validated, named)
    sources = all_sources(record, others)
    outcome = run_trial(validated, neighbours, seed=seed, settings=settings) if trial else None
    filled = fill_record(validated, neighbours, settings, seed=seed)
    write_table(
        with_origin(filled.rename_axis("time"), validated), output, Provenance(seed, sources)
    )
    print(filling_in_words(filled, method), file=sys.stderr)
    if trial and outcome:
        write_table(outcome.scores, trial, Provenance(seed, sources))
        print(outcome.in_words(method), file=sys.stderr)
