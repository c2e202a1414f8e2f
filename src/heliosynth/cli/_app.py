"""Assemble the commands, and turn errors and warnings into plain messages.

Command modules import the library inside their functions, so ``--help`` starts at once.
"""

import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from heliosynth import HeliosynthWarning, InputError, __version__
from heliosynth._errors import BAD_INPUT_STATUS
from heliosynth._process import is_out_of_memory, relax_garbage_collector
from heliosynth._setting_names import naming
from heliosynth.cli._commands import COMMANDS
from heliosynth.cli._flag_names import FLAG_NAMES
from heliosynth.cli._groups import with_option_groups
from heliosynth.cli._numbers import NumberReadingCommand

# After `run`, all words but --help belong to Snakemake, a later "--" included.
_PASS_ALL_WORDS = {
    "allow_extra_args": True,
    "ignore_unknown_options": True,
    "allow_interspersed_args": False,
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Exit with 0, or with 2 and a message for bad input."""
    if arguments is None:
        relax_garbage_collector()
        arguments = sys.argv[1:]
    with warnings.catch_warnings(), naming(FLAG_NAMES):
        warnings.simplefilter("default", HeliosynthWarning)
        warnings.showwarning = _show_warning
        try:
            _build_app()(list(arguments), prog_name="heliosynth")
        except Exception as error:
            if is_out_of_memory(error):
                cure = "Ask for fewer years, read fewer files at once, or close other programs."
                print(f"Error: There is not enough memory. {cure}", file=sys.stderr)
                raise SystemExit(1) from None
            if not isinstance(error, InputError):
                raise
            print(f"Error: {error}", file=sys.stderr)
            raise SystemExit(BAD_INPUT_STATUS) from None


def _build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_heliosynth)
    for command in COMMANDS:
        settings = _PASS_ALL_WORDS if command.__name__ == "run" else None
        register = app.command(cls=NumberReadingCommand, context_settings=settings)
        register(with_option_groups(command))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"heliosynth {__version__}")
        raise typer.Exit


def _heliosynth(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
    plugin: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="A Python file that registers your own generators, fillers or file formats. "
            "Write it before the command. Repeatable.",
        ),
    ] = None,
) -> None:
    """Validated solar records, synthetic irradiation and off-grid PV sizes."""
    if plugin:
        from heliosynth import load_plugins

        load_plugins(plugin)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"Warning: {message}", file=sys.stderr)
