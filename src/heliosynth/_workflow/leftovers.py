"""Results that the study no longer makes: of a removed station, a skipped stage or a method."""

import re
from pathlib import Path

from heliosynth._workflow.stages import Stages
from heliosynth._workflow.works import WORK_STAGES
from heliosynth.output import superseded_tables

_PICTURES = (".png", ".svg", ".pdf")


def find_leftovers(stages: Stages) -> dict[str, list[str]]:
    """Return the files that earlier runs left, by a short description of their place and cause.

    Only files that a shipped stage wrote are listed, never a user's or those of a user's rule.
    """
    study, found = stages.study, dict[str, list[str]]()
    owners = [folder.name for folder in sorted(study.results.glob("stations/*/"))]
    for station in (*owners, None):
        is_removed = station is not None and station not in study.stations
        for stage in stages.declared:
            folder = stages.folder(stage, station)
            if not folder.is_dir():
                continue
            names = {Path(path).name for path in stages.files(stage, station)}
            files = _superseded_files(folder, stage, names)
            if not is_removed and stages.is_planned(stage, station):
                found |= {f"{path} (no longer made)": [str(path)] for path in files}
                continue
            files += [folder / name for name in sorted(names) if (folder / name).is_file()]
            files += _files_in_subfolders(folder, stage, names)
            if files:
                jobs = [stage, f"plot_{stage}", *(["station_page"] if is_removed else [])]
                logs = (study.results / "logs" / (station or "") / f"{job}.log" for job in jobs)
                place = _describe(stages, stage, station, is_removed)
                found.setdefault(place, []).extend(map(str, [*files, *filter(Path.exists, logs)]))
    return found


def _describe(stages: Stages, stage: str, station: str | None, is_removed: bool) -> str:
    if is_removed:
        return f"{stages.folder(stage, station).parent} (not in the station sheet)"
    if stages.is_skipped(stage):
        return f"{stages.folder(stage, station and '*')} (skipped)"
    return f"{stages.folder(stage, station)} (the station no longer has this stage)"


def _files_in_subfolders(folder: Path, stage: str, names: set[str]) -> list[Path]:
    """Return the files of the outputs that are whole folders."""
    subfolders = sorted(names | set(WORK_STAGES if stage == "works" else ()))
    return [path for name in subfolders for path in sorted((folder / name).glob("*"))]


def _superseded_files(folder: Path, stage: str, current: set[str]) -> list[Path]:
    others = sorted(path for path in folder.iterdir() if path.name not in current)
    if not others:
        return []
    pictures = [
        path for path in others if path.suffix in _PICTURES and _is_figure(stage, path.stem)
    ]
    return superseded_tables(folder, current) + pictures


def _is_figure(stage: str, name: str) -> bool:
    from heliosynth._report.stage_modules import figures_of

    return any(re.fullmatch(figure.name_pattern, name) for figure in figures_of(stage))
