"""What a build depends on, and how two builds differ in it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from heliosynth._workflow.code_versions import (
    checksum,
    code_version,
    installed_plugin_files,
    library_versions,
    workflow_version,
)
from heliosynth._workflow.paths import expand_path
from heliosynth._workflow.plan import Study
from heliosynth._workflow.stages import Stages

# The start of a path that stands for another folder on each machine.
_PORTABLE_START = re.compile(r"example:|\$\{[^}]*\}(/|$)|~/")
_NOUNS = {
    "settings": "the setting",
    "stations": "the station",
    "inputs": "the input",
    "sources": "the input",
    "plugins": "the plug-in",
    "versions": "the version of",
    "commits": "the commit of",
    "machine": "the machine's",
}
_CHECKSUMS = ("inputs", "sources", "plugins")
_MOST_CHARACTERS = 120
_ABSENT = object()


def build_state(study: Study, stages: Iterable[str]) -> dict[str, Any]:
    """Return all that decides the study's numbers, as values that JSON can hold.

    Args:
        study: The config and the stations.
        stages: The names of the stages whose code counts.
    """
    plugins = {text: checksum(expand_path(text)) for text in study.config.plugins}
    plugins |= {"/".join(path.parts[-2:]): checksum(path) for path in installed_plugin_files()}
    return {
        # The results do not depend on the name of their folder.
        "settings": study.config.model_dump(mode="json", exclude={"results"}),
        "stations": {
            row.station: row.model_dump(mode="json", exclude_defaults=True) | row.overrides
            for row in study.stations.values()
        },
        "sheet": checksum(study.sheet),
        "inputs": {name: checksum(path) for name, path in input_files(study).items()},
        "plugins": plugins,
        "versions": library_versions(),
        "code": {stage: code_version(stage) for stage in stages},
        "workflow": workflow_version(),
    }


def planned_build(stages: Stages) -> dict[str, Any]:
    """Return the state of the build that the rules plan, with its files and folders."""
    study = stages.study
    places = [(name, one) for one in (*study.stations, None) for name in stages.planned(one)]
    start = len(f"{study.results / 'x'}") - 1
    files = [path[start:] for place in places for path in stages.outputs(*place)]
    return build_state(study, dict.fromkeys(name for name, _ in places)) | {"files": files}


def input_files(study: Study) -> dict[str, Path]:
    """Return the files that a study reads, by names that are the same on another machine."""
    found: dict[str, Path] = {}
    for station, row in study.stations.items():
        config = study.config_of(station)
        written = [*row.files, *row.satellite_files, study.config.inmet.archive_folder]
        written += [str(x) for x in (config.sizing.load_file, config.markov.library_file) if x]
        paths = [*study.files[station], *study.satellite_files[station]]
        paths += [*study.load_file(station), *study.library_file(station)]
        starts = list(_portable_starts(written))
        found |= {_portable_name(Path(path), starts): Path(path) for path in paths}
    return dict(sorted(found.items()))


def _portable_starts(written: Iterable[str]) -> Iterator[tuple[str, Path]]:
    for text in written:
        if text.startswith("pvlib:"):
            yield "pvlib:", expand_path("pvlib:")
        elif start := _PORTABLE_START.match(text):
            yield start[0], expand_path(start[0])


def _portable_name(path: Path, starts: Iterable[tuple[str, Path]]) -> str:
    for text, folder in starts:
        if path.is_relative_to(folder):
            between = "/" if text.endswith("}") else ""
            return text if path == folder else f"{text}{between}{path.relative_to(folder)}"
    return path.as_posix()


def changes_since(record: Mapping[str, Any], study: Study) -> list[str]:
    """Return what has changed in a study since the build that wrote a record."""
    now = build_state(study, [])
    # JSON has no tuples, and its keys are text.
    now = json.loads(json.dumps(now))
    versions = {name: record["versions"].get(name) for name in now["versions"]}
    # Snakemake types these for the study's own rules, and knows itself when they have changed.
    now["settings"]["custom"] = record["settings"].get("custom")
    changes = changes_between({**record, "versions": versions}, now)
    if record["sheet"] != now["sheet"] and record["stations"] == now["stations"]:
        changes.append("the station sheet")
    if changed := [stage for stage, code in record["code"].items() if _code_of(stage) != code]:
        changes.append(f"the code of the stages {', '.join(changed)}")
    elif record["workflow"] != now["workflow"]:
        changes.append("the workflow's rules")
    return changes


def _code_of(stage: str) -> str | None:
    try:
        return code_version(stage)
    except OSError:
        return None  # This release has no such stage.


def changes_between(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    """Return a phrase for each setting, station, input and version in which two builds differ."""
    incomplete = old.get("incomplete") or new.get("incomplete")
    changes = []
    for part, noun in _NOUNS.items():
        if not (isinstance(old.get(part), Mapping) and isinstance(new.get(part), Mapping)):
            continue
        # The stages' own checksums add the services' replies, and are all that older builds have.
        if part == "sources" and not incomplete and old.get("inputs") != new.get("inputs"):
            continue
        if part in _CHECKSUMS:
            changes += [f"{noun} {change}" for change in _changed_files(old[part], new[part])]
            continue
        for name, before, now in _differing(old[part], new[part]):
            if before is not _ABSENT and now is not _ABSENT:
                changes.append(f"{noun} {name}: {_short(before)} -> {_short(now)}")
            elif not incomplete:
                changes.append(f"{noun} {name} is {'new' if before is _ABSENT else 'gone'}")
    if incomplete:
        changes.append("a folder without a record of its build gives only seed, inputs and version")
    return changes


def _changed_files(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    added = {name: sha for name, sha in new.items() if name not in old}
    added_by_checksum = {sha: name for name, sha in added.items()}
    for name, sha in old.items():
        if name not in new and (place := added_by_checksum.pop(sha, None)):
            del added[place]
            yield f"{name} is now at {place}"
        elif new.get(name) != sha:
            yield f"{name} has other contents" if name in new else f"{name} is gone"
    yield from (f"{name} is new" for name in added)


def _differing(
    old: Mapping[str, Any], new: Mapping[str, Any], start: str = ""
) -> Iterator[tuple[str, Any, Any]]:
    # Within a section or a row, an absent key is a value that was not given.
    absent = None if start else _ABSENT
    for key in dict.fromkeys([*old, *new]):
        before, now = old.get(key, absent), new.get(key, absent)
        if isinstance(before, Mapping) and isinstance(now, Mapping):
            yield from _differing(before, now, f"{start}{key}.")
        elif before != now:
            yield f"{start}{key}", before, now


def _short(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}..."
