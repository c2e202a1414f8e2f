"""The options with which ``pin``, ``check`` and ``archive`` find the study that ``run`` built."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth import InputError

if TYPE_CHECKING:
    from heliosynth._workflow.plan import Study

ConfigFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--configfile",
        metavar="FILE",
        help="As in the study's run; config/config.yaml by default. Repeatable.",
    ),
]
ConfigValues = Annotated[
    list[str] | None,
    typer.Option("--config", metavar="KEY=VALUE", help="As in the study's run. Repeatable."),
]
PinsFolder = Annotated[
    Path | None,
    typer.Option(
        "--pins",
        metavar="FOLDER",
        help="The folder of the pins: `pins` by default, and `pins-NAME` for a config NAME.yaml.",
    ),
]
Only = Annotated[
    list[str] | None,
    typer.Option(
        "--only",
        metavar="PATTERN",
        help="Only these files or folders of the results, such as 'stations/*/size'. Repeatable.",
    ),
]


def load_study(files: list[Path] | None, values: list[str] | None) -> "Study":
    """Return the study that a run with these options builds."""
    from heliosynth._workflow.plan import Study

    if not values:
        return Study.load(files, {})
    from snakemake.cli import parse_config

    try:
        overrides = parse_config(values)
    except ValueError as error:
        raise InputError(f"{error} Check --config KEY=VALUE.") from error
    return Study.load(files, overrides)


def run_words(files: list[Path] | None, values: list[str] | None) -> list[str]:
    """Return the same options as ``heliosynth run`` takes them."""
    words = ["--configfile", *map(str, files)] if files else []
    return [*words, "--config", *values] if values else words
