"""Pin a study, check it against its pins, and compare two folders."""

import math
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from heliosynth import InputError
from heliosynth._errors import warn
from heliosynth._process import track
from heliosynth._workflow.paths import own_snakefile
from heliosynth._workflow.pins.compare import Difference, compare_pins
from heliosynth._workflow.pins.extract import MOST_WHOLE_CELLS, Pin, pin_of
from heliosynth._workflow.pins.results import Results
from heliosynth._workflow.pins.store import holds_pins, read_pins, write_pins
from heliosynth._workflow.pins.tolerances import TOLERANCES_FILE, Tolerances, matches
from heliosynth._workflow.plan import Study
from heliosynth._workflow.provenance import changes_between, changes_since

# Between two results folders, the changes in a table up to this length are listed cell by cell.
_MOST_ROWS_LISTED = 1000
_MOST_FAULTS = 8


@dataclass
class Verdict:
    """The outcome of a comparison.

    Attributes:
        files: How many files both sides have.
        differences: Those beyond their tolerance, the largest first.
        faults: Why a build cannot pass, whatever its numbers.
        changes: The settings, inputs and versions that differ. They alone fail no check.
    """

    files: int
    differences: list[Difference]
    faults: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)

    @property
    def agrees(self) -> bool:
        return not (self.differences or self.faults)


def usual_pins_folder(config_files: Sequence[Path]) -> Path:
    """Return ``pins`` for config.yaml, and ``pins-NAME`` for NAME.yaml."""
    name = config_files[-1].stem if config_files else "config"
    return Path("pins" if name == "config" else f"pins-{name}")


def pin_study(
    study: Study, folder: Path, only: Sequence[str] = (), run_words: Sequence[str] = ()
) -> Verdict:
    """Store the pins of a study's results, and return how they differ from the earlier pins.

    The pin of a file that still agrees stays as it is, so that a diff shows only what changed.

    Args:
        study: Its results must be complete and current.
        folder: Where the pins go.
        only: Patterns of the files to pin; by default those of the earlier pins, or else all.
        run_words: The options with which the study is run.
    """
    results = current_results(study, run_words)
    if folder.resolve().is_relative_to(study.results.resolve()):
        raise InputError(f"{folder} is inside the results. Name another folder with --pins.")
    old, old_build = read_pins(folder) if holds_pins(folder) else ({}, {})
    only = list(only) or old_build.get("only", [])
    tolerances = _tolerances(folder / TOLERANCES_FILE, list(results.files))
    new, differences = {}, []
    names = _chosen(list(results.files), tolerances, only)
    for name in track(names, "Pinning", len(names)):
        path = results.files[name]
        new[name] = _new_pin(name, path, tolerances)
        if name not in old:
            differences.append(Difference("appeared", name))
        elif ("cells" in old[name]) != ("cells" in new[name]):
            differences += compare_pins(name, old[name], _pin_like(old[name], path), tolerances)
        elif found := compare_pins(name, old[name], new[name], tolerances):
            differences += found
        else:
            new[name] = old[name]
    differences += [Difference("vanished", name) for name in old if name not in new]
    write_pins(folder, new, {"only": only} | results.build)
    return Verdict(len(new), _largest_first(differences) if old else [])


def check_study(
    study: Study,
    reference: Path,
    only: Sequence[str] = (),
    run_words: Sequence[str] = (),
    tolerances: Path | None = None,
) -> Verdict:
    """Compare a study's results with its pins, or with another results folder.

    Args:
        study: Results that are not its current and complete ones never agree.
        reference: The folder of pins or of results.
        only: Patterns of the files to compare; all by default.
        run_words: The options with which the study is run.
        tolerances: A file of tolerances in place of the pins' own.
    """
    before, results = _open(reference), Results(study.results)
    verdict = _compare(before, _Side.of(results), only, tolerances or reference / TOLERANCES_FILE)
    verdict.faults += [f"{study.results}: {x}" for x in _staleness(study, results, run_words)]
    return verdict


def compare_folders(
    old: Path, new: Path, only: Sequence[str] = (), tolerances: Path | None = None
) -> Verdict:
    """Compare two folders, each of results or of pins. The arguments are as in ``check_study``."""
    return _compare(_open(old), _open(new), only, tolerances or old / TOLERANCES_FILE)


def current_results(study: Study, run_words: Sequence[str] = ()) -> Results:
    """Return a study's results, or refuse them if they are stale, partial or failed."""
    results = Results(study.results)
    if faults := results.faults() + _staleness(study, results, run_words):
        more = f" There are {len(faults) - _MOST_FAULTS} more." if faults[_MOST_FAULTS:] else ""
        raise InputError(
            f"{study.results} is not a complete and current build. "
            f"{' '.join(faults[:_MOST_FAULTS])}{more} Call `heliosynth run` with the same options."
        )
    return results


@dataclass
class _Side:
    """One side of a comparison: stored pins, or the files of a results folder."""

    files: Mapping[str, Pin | Path]
    build: Mapping[str, Any]
    faults: list[str]

    @classmethod
    def of(cls, results: Results) -> "_Side":
        return cls(
            results.files, results.build, [f"{results.folder}: {x}" for x in results.faults()]
        )


def _open(folder: Path) -> _Side:
    if any(folder.glob("stations/*/")) or any(folder.glob("study/*/")):
        return _Side.of(Results(folder))
    return _Side(*read_pins(folder), [])


def _compare(before: _Side, now: _Side, only: Sequence[str], tolerances_file: Path) -> Verdict:
    names = sorted({*before.files, *now.files})
    tolerances = _tolerances(tolerances_file, names)
    for pinned_only in (before.build.get("only"), now.build.get("only")):
        names = [name for name in names if not pinned_only or matches(name, pinned_only)]
    names, differences, count = _chosen(names, tolerances, only), [], 0
    for name in track(names, "Comparing", len(names)):
        old, new = before.files.get(name), now.files.get(name)
        if old is None or new is None:
            differences.append(Difference("appeared" if old is None else "vanished", name))
            continue
        count += 1
        differences += _compare_file(name, old, new, tolerances)
    changes = changes_between(before.build, now.build)
    return Verdict(count, _largest_first(differences), before.faults + now.faults, changes)


def _compare_file(
    name: str, old: Pin | Path, new: Pin | Path, tolerances: Tolerances
) -> list[Difference]:
    if not isinstance(old, Path):
        new = _pin_like(old, new) if isinstance(new, Path) else new
        return compare_pins(name, old, new, tolerances)
    if not isinstance(new, Path):
        return compare_pins(name, _pin_like(new, old), new, tolerances)
    if old.read_bytes() == new.read_bytes():
        return []
    pin = _new_pin(name, old, tolerances)
    found = compare_pins(name, pin, _pin_like(pin, new), tolerances)
    if not found or "cells" in pin or pin.get("rows", math.inf) > _MOST_ROWS_LISTED:
        return found
    # The statistics decide, as they do for pins. The cells then show where the change is.
    cells = compare_pins(name, pin_of(old, math.inf), pin_of(new, math.inf), tolerances)
    return cells or found


def _new_pin(name: str, path: Path, tolerances: Tolerances) -> Pin:
    return pin_of(path, math.inf if tolerances.wants_whole(name) else MOST_WHOLE_CELLS)


def _pin_like(other: Pin, path: Path) -> Pin:
    """Return a file's pin in the form of another: whole, or as statistics."""
    return pin_of(path, math.inf if "cells" in other else -1)


def _largest_first(differences: list[Difference]) -> list[Difference]:
    return sorted(differences, key=lambda one: -one.size)


def _tolerances(path: Path, names: Sequence[str]) -> Tolerances:
    tolerances = Tolerances.load(path)
    for message in tolerances.idle_patterns(names):
        warn(message)
    return tolerances


def _chosen(names: list[str], tolerances: Tolerances, only: Sequence[str]) -> list[str]:
    for pattern in only:
        if not any(matches(name, [pattern]) for name in names):
            raise InputError(
                f"--only '{pattern}' matches no result. Write a path inside the results folder, "
                "such as 'stations/*/size'."
            )
    chosen = [x for x in names if (not only or matches(x, only)) and not tolerances.ignores(x)]
    if not chosen:
        raise InputError("The tolerances ignore every result. Remove an entry with `ignore`.")
    return chosen


def _staleness(study: Study, results: Results, run_words: Sequence[str]) -> list[str]:
    if results.record is None:
        return [
            "It has no record of a whole build. An earlier release made it, or a part of a run."
        ]
    changes = [f"Changed since the build: {x}." for x in changes_since(results.record, study)]
    if changes or not results.own_files or not own_snakefile():
        return changes
    # Only Snakemake knows what the study's own rules depend on.
    targets = [str(study.results / name) for name in results.own_files]
    command = [sys.executable, "-m", "heliosynth", "run", *run_words, "--dry-run", *targets]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == 0 and "Nothing to be done" in done.stdout + done.stderr:
        return []
    return ["The outputs of the study's own rules are out of date."]
