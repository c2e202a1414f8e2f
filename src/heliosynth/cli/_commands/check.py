"""``heliosynth check``"""

from pathlib import Path
from typing import Annotated

import typer

from heliosynth import InputError
from heliosynth.cli._study_options import (
    ConfigFiles,
    ConfigValues,
    Only,
    PinsFolder,
    load_study,
    run_words,
)


def check(
    old: Annotated[
        Path | None,
        typer.Argument(help="A folder of results or pins, in place of the study's pins."),
    ] = None,
    new: Annotated[
        Path | None,
        typer.Argument(help="A second such folder, in place of the study's results."),
    ] = None,
    configfile: ConfigFiles = None,
    config: ConfigValues = None,
    pins: PinsFolder = None,
    only: Only = None,
    tolerances: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Tolerances in place of the pins' tolerances.yaml."),
    ] = None,
    top: Annotated[int, typer.Option(min=1, help="How many lines of each kind to list.")] = 20,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="All differences, as .csv or .parquet.")
    ] = None,
) -> None:
    """Compare the results of the study in this folder with its pins, or two results folders.

    Lists what moved, appeared or vanished, largest first, and the settings, inputs and versions
    that differ. Exits with 0 if the numbers agree, with 1 if they do not or the build is stale,
    partial or failed, and with 2 on bad input.
    """
    from heliosynth._workflow.pins.study import check_study, compare_folders, usual_pins_folder
    from heliosynth._workflow.pins.wording import difference_table, verdict_in_words
    from heliosynth.output import check_table_path, check_writable, write_table

    if old and pins:
        raise InputError(f"Both {old} and --pins name what to compare with. Give one of them.")
    if new and (configfile or config):
        raise InputError("Two folders are compared without a config. Leave its options out.")
    for folder in filter(None, (old, new)):
        if not folder.is_dir():
            raise InputError(f"There is no folder {folder}. Name a folder of results or of pins.")
    if tolerances and not tolerances.is_file():
        raise InputError(f"There is no file {tolerances}. Correct --tolerances.")
    if output:
        check_table_path(output)
        check_writable(output)
    if old and new:
        verdict = compare_folders(old, new, only or [], tolerances)
    else:
        reference = old or pins or usual_pins_folder(configfile or [])
        study, words = load_study(configfile, config), run_words(configfile, config)
        verdict = check_study(study, reference, only or [], words, tolerances)
    if output:
        write_table(difference_table(verdict.differences), output)
    print(verdict_in_words(verdict, top))
    raise typer.Exit(0 if verdict.agrees else 1)
