"""``heliosynth archive``"""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from heliosynth import InputError
from heliosynth.cli._study_options import (
    ConfigFiles,
    ConfigValues,
    PinsFolder,
    load_study,
    run_words,
)


def archive(
    output: Annotated[Path, typer.Argument(help="The .zip file to write.")],
    configfile: ConfigFiles = None,
    config: ConfigValues = None,
    pins: PinsFolder = None,
    inputs: Annotated[
        Literal["copy", "checksums"],
        typer.Option(help="Copy the input files, or store only their checksums."),
    ] = "copy",
    include: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="A further file or folder of the study. Repeatable."),
    ] = None,
) -> None:
    """Pack the study in this folder for a colleague or a data repository.

    The zip file holds the config, the sheet, the plug-ins, the pins, the requirements, the inputs
    or their checksums, and the report. Unpacked anywhere, it can be run and checked.
    """
    from heliosynth._workflow.archive import archive_study
    from heliosynth._workflow.pins.study import usual_pins_folder
    from heliosynth._workflow.pins.wording import counted
    from heliosynth.output import check_writable

    if output.suffix.lower() != ".zip":
        raise InputError(f"The archive {output} is a zip file. End its name in .zip.")
    check_writable(output)
    if pins and not pins.is_dir():
        raise InputError(f"There is no folder {pins}. Correct --pins.")
    packed = archive_study(
        load_study(configfile, config),
        output,
        pins or usual_pins_folder(configfile or []),
        with_inputs=inputs == "copy",
        include=include or [],
        run_words=run_words(configfile, config),
    )
    message = f"Wrote {output}: {packed.files:,} files, {output.stat().st_size / 1e6:,.1f} MB."
    if packed.inputs and inputs == "copy":
        message += (
            f" It holds {counted(packed.inputs, 'input file')}. If you may not pass them on, "
            "use --inputs checksums. The report holds the cleaned records in either case."
        )
    elif packed.inputs:
        message += " It holds no input file, but its report holds the cleaned records."
    print(message, file=sys.stderr)
