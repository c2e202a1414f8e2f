"""Put a stage's stored facts and tables into words, as ``stage.json`` holds them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from heliosynth import NotEnoughData
from heliosynth._report.stage_modules import caption_of, find_figure, stage_module
from heliosynth._setting_names import STUDY_NAMES, naming
from heliosynth.output import StageSummary, StageTables, read_facts, write_summary


def describe_stage(folder: str | Path, figures: Sequence[str] = ()) -> StageSummary:
    """Write a stage's ``stage.json`` from the tables and the ``facts.json`` in its folder.

    Args:
        folder: The stage's, such as ``results/stations/madrid/size``.
        figures: The names of its figures. Those that the tables allow get a caption.

    Returns:
        What was written.
    """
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
    write_summary(summary, Path(folder, "stage.json"))
    return summary
