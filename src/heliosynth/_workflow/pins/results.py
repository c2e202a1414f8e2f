"""A results folder as pins see it: its files, how it was built, and what is wrong with it."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

from heliosynth import InputError
from heliosynth._workflow.pins.extract import ENDINGS
from heliosynth._workflow.run_state import PARTIAL, UNFINISHED, state_of
from heliosynth.output import STAGES, read_metadata, read_provenance

# These hold pictures, wording and times, or copies of the tables.
_NOT_PINNED = ("report", "paper", "logs", "provenance")
# A service's reply is an input. Its checksum is among the stage's facts.
_REPLY = "fetch_satellite/reply.json"
# A plotting job writes it.
_WORKS_INDEX = "study/works/index.parquet"


class Results:
    """A study's results, of this release or an earlier one.

    Attributes:
        record: What ``provenance/build.json`` holds; None if the folder has no such file.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._stage_folders = sorted([*folder.glob("stations/*/*/"), *folder.glob("study/*/")])
        if not self._stage_folders:
            raise InputError(
                f"There are no results in {folder}. Build them with `heliosynth run`, or name "
                "the folder that holds stations/ and study/."
            )
        self.record = read_provenance(folder)

    @cached_property
    def files(self) -> dict[str, Path]:
        """The files to pin, by their paths in the folder. Leftovers of earlier runs are not."""
        found = self._stage_files | {name: self.folder / name for name in self.own_files}
        return {
            name: path
            for name, path in sorted(found.items())
            if path.suffix in ENDINGS and not name.endswith(_REPLY) and path.is_file()
        }

    @cached_property
    def own_files(self) -> list[str]:
        """The tables that the study's own rules wrote, which are those outside any stage."""
        stages = {*STAGES, *(self.record["code"] if self.record else ())}
        found = []
        tops = [path for path in self.folder.iterdir() if path.name not in _NOT_PINNED]
        while tops:
            path = tops.pop()
            if path.name.startswith(".") or (path.name in stages and path in self._stage_set):
                continue
            if path.is_dir() and not path.is_symlink() and not _is_other_results(path):
                tops += path.iterdir()
            elif path.suffix in ENDINGS:
                found.append(self._name(path))
        return sorted(found)

    @cached_property
    def build(self) -> dict[str, Any]:
        """The settings, stations, inputs and versions, as far as the folder records them."""
        sources = {name: sha for one in self._facts for name, sha in one.get("inputs", {}).items()}
        if self.record:
            kept = ("versions", "commits", "machine", "settings", "stations", "inputs", "plugins")
            return {key: self.record[key] for key in kept} | {"sources": sources}
        table = next((path for path in self.files.values() if path.suffix == ".parquet"), None)
        metadata = read_metadata(table) if table else {}
        return {
            "versions": {"heliosynth": metadata.get("package_version")},
            "settings": {"seed": metadata.get("seed")},
            "sources": sources,
            "incomplete": True,
        }

    def faults(self) -> list[str]:
        """Return the reasons why this is not the whole of one successful build."""
        faults, state = [], state_of(self.folder)
        if state == UNFINISHED:
            faults.append("Its last run failed, was interrupted or is still going.")
        elif state == PARTIAL:
            faults.append("Its last run built only a part of the study.")
        faults += [f"{n} is missing." for n, path in self._stage_files.items() if not path.exists()]
        return faults + [
            f"The stage {one.get('stage')} failed at {one.get('station') or 'the study'}: "
            f"{one.get('reason')}"
            for one in self._facts
            if one.get("status") == "failed"
        ]

    @cached_property
    def _stage_set(self) -> set[Path]:
        return set(self._stage_folders)

    @cached_property
    def _stage_files(self) -> dict[str, Path]:
        if self.record:
            return {name: self.folder / name for name in self.record["files"]}
        found = {}
        for stage in (folder for folder in self._stage_folders if folder.name in STAGES):
            # Earlier releases keep a stage's facts in stage.json.
            found[self._name(stage / "facts.json")] = stage / "stage.json"
            paths = [*stage.iterdir(), *stage.glob("data/*")]
            found |= {self._name(path): path for path in paths if path.name != "stage.json"}
        found.pop(_WORKS_INDEX, None)
        return found

    @cached_property
    def _facts(self) -> list[dict[str, Any]]:
        found = []
        own = {x: self.folder / x for x in self.own_files if x.endswith("/stage.json")}
        for name, path in (self._stage_files | own).items():
            if name.endswith(("/facts.json", "/stage.json")) and path.exists():
                try:
                    found.append(dict(json.loads(path.read_bytes())))
                except (OSError, ValueError, TypeError) as error:
                    raise InputError(f"Cannot read {path}: {error}. Run the study again.") from None
        return found

    def _name(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()


def _is_other_results(folder: Path) -> bool:
    """Say whether another config builds into this folder, as brazil.yaml may within results/."""
    return (folder / ".lock").exists() or (folder / "study/overview").is_dir()
