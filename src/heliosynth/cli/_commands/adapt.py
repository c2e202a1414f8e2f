"""``heliosynth adapt``."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from heliosynth import InputError
from heliosynth.cli._checking import Checking
from heliosynth.cli._reading import Files, Reading
from heliosynth.cli._satellite import SatelliteOptions, scores_as_text


def adapt(
    files: Files,
    output: Annotated[Path, typer.Option(help="The adapted days: .parquet or .csv.")],
    scores: Annotated[Path | None, typer.Option(help="Also write the blind scores.")] = None,
    figure: Annotated[
        Path | None, typer.Option(help="Also draw the days and the months: .png, .svg or .pdf.")
    ] = None,
    *,
    series: SatelliteOptions,
    reading: Reading,
    checking: Checking,
) -> None:
    """Correct a long satellite series by a ground record of some months or more."""
    from heliosynth.output import Provenance, check_table_path, refuse_overwriting, write_table

    series.check(files, reading)
    if not series.given:
        raise InputError(
            "Give the satellite's series with --satellite PATH, or fetch it with --source "
            "nasa-power or --source pvgis."
        )
    refuse_overwriting([*files, *(series.satellite or [])], output, scores, figure)
    for path in filter(None, (output, scores)):
        check_table_path(path)
    if figure and figure.suffix not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot tell the format of {figure}. End its name in .png, .svg or .pdf.")
    adaptation, ground = series.adapt(files, reading, checking)
    # With these columns, `heliosynth fit` needs no position.
    position = {k: v for k, v in asdict(ground.site).items() if k != "name" and v is not None}
    provenance = Provenance(inputs=ground.sources)
    write_table(adaptation.daily.assign(**position), output, provenance)
    if scores:
        write_table(adaptation.scores, scores, provenance)
    if figure:
        from heliosynth.output import adaptation_figure, save_figure

        save_figure(adaptation_figure(adaptation.daily), figure)
    print(scores_as_text(adaptation))
