"""Put a stage's stored facts and tables into words, as ``stage.json`` holds them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from heliosynth import NotEnoughData
from heliosynth._report.figures import save_figure, stage_figures
from heliosynth._report.stage_modules import caption_of, find_figure, stage_module
from heliosynth._setting_names import STUDY_NAMES, naming
from heliosynth.output import FigureSettings, StageSummary, StageTables, read_facts, write_summary


def describe_stage(folder: str | Path, figures: Sequence[str] = ()) -> StageSummary:
    """Write a stage's ``stage.json`` from the tables and the ``facts.json`` in its folder.

    Args:
        folder: The stage's, such as ``results/stations/madrid/size``.
        figures: The names of its figures. Those that the tables allow get a caption.

    Returns:
        What was written.
    """
    summary = _worded(folder, figures)
    write_summary(summary, Path(folder, "stage.json"))
    return summary


def plot_stage(
    folder: str | Path, pictures: Sequence[str | Path], settings: FigureSettings
) -> StageSummary:
    """Draw a stage's figures, and then write its ``stage.json`` as ``describe_stage`` does.

    The summary also gets the titles that the settings keep off the figures, and the warnings on
    missing fonts.

    Args:
        folder: The stage's, such as ``results/stations/madrid/size``.
        pictures: The files to write. A file's name is the figure's, and its ending is the format.
        settings: The config's section ``figures``.

    Returns:
        The summary that was written.
    """
    names = list(dict.fromkeys(Path(path).stem for path in pictures))
    summary = _worded(folder, names)
    for name, finished in zip(names, stage_figures(folder, names, settings), strict=True):
        for path in (path for path in pictures if Path(path).stem == name):
            save_figure(finished.figure, path, settings)
        if finished.caption_end:
            summary.figures[f"{name}.png"] += f" {finished.caption_end}"
        new = [warning for warning in finished.warnings if warning not in summary.warnings]
        summary.warnings += new
        summary.notes += new
    write_summary(summary, Path(folder, "stage.json"))
    return summary


def _worded(folder: str | Path, figures: Sequence[str]) -> StageSummary:
    summary, tables = read_facts(folder), StageTables.in_folder(folder)
    stage, module = summary.stage, stage_module(summary.stage)
    drawn = {name: find_figure(stage, name) for name in figures}
    summary = replace(summary, notes=list(summary.warnings))
    with naming(STUDY_NAMES):
        if summary.status == "done" or hasattr(module, "WORDS_ANY_OUTCOME"):
            if hasattr(module, "findings"):
                summary.findings = module.findings(tables)
            if hasattr(module, "notes"):
                summary.notes += module.notes(tables)
            if hasattr(module, "worded_facts"):
                summary.facts |= module.worded_facts(tables)
        summary.tables = {name: caption_of(stage, name, tables) for name in summary.tables}
        summary.files = {name: caption_of(stage, name, tables) for name in summary.files}
        for name, (one, groups) in drawn.items() if summary.status == "done" else ():
            with suppress(NotEnoughData):
                summary.figures[f"{name}.png"] = one.caption_for(tables, *groups)
    return summary
