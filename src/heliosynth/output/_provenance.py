"""``provenance/``: the record of how a study's results were made."""

import json
import os
import platform
import re
import shutil
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from heliosynth import InputError
from heliosynth._bundle import bundled
from heliosynth._errors import check_format_version
from heliosynth.output._atomic import atomic_path, write_text
from heliosynth.output._job_log import stages_read
from heliosynth.output._summary import write_json

RECORD_FILE = "provenance/build.json"
_FORMAT_VERSION = 1
_PARTS = ("settings", "stations", "inputs", "plugins", "versions", "code", "commits", "machine")
# These do not change the numbers, so an upgrade of one makes no result stale.
_OTHER_PACKAGES = ("matplotlib", "pydantic", "snakemake")
_GIT_TIMEOUT_S = 20


def write_provenance(results: str | Path, build: Mapping[str, Any], sheet: str | Path) -> None:
    """Store how a study was built: ``build.json``, the resolved config and a copy of the sheet.

    Args:
        results: The results folder, in which every planned stage has been built.
        build: The settings, stations, checksums and versions, and the stages' ``files``. The
            workflow's rule ``provenance`` gives it.
        sheet: The station sheet.
    """
    import yaml

    results, sheet = Path(results), Path(sheet)
    folder = (results / RECORD_FILE).parent
    settings = yaml.safe_dump(build["settings"], sort_keys=False, allow_unicode=True)
    write_text(
        folder / "config.yaml", f"# The config of this build, with every default.\n{settings}"
    )
    for earlier in folder.glob("stations.*"):
        earlier.unlink()
    with atomic_path(folder / f"stations{sheet.suffix}") as scratch:
        shutil.copyfile(sheet, scratch)
    files = []
    for name in build["files"]:
        # An output without an ending is a folder.
        inside = [] if "." in name.rpartition("/")[2] else sorted((results / name).glob("*"))
        files += [f"{name}/{path.name}" for path in inside if path.name[0] != "."] or [name]
    others = {name: metadata.version(name) for name in _OTHER_PACKAGES}
    record = {"format_version": _FORMAT_VERSION, **build} | {
        "versions": build["versions"] | others | {"python": platform.python_version()},
        "commits": {"heliosynth": _package_commit(), "the study": _commit_of(Path.cwd())},
        "machine": {"system": f"{platform.system()} {platform.machine()}", "processor": _cpu()},
        "graph": _stage_graph(results, files, list(build["code"])),
        "files": files,
    }
    write_json(record, results / RECORD_FILE)


def read_provenance(results: str | Path) -> dict[str, Any] | None:
    """Read how a study's results were made.

    Args:
        results: The results folder.

    Returns:
        The contents of ``provenance/build.json``: the ``settings``, the ``stations``, the SHA-256
        of the ``inputs`` and ``plugins``, the ``versions``, the ``commits`` and the ``machine``.
        None if an earlier release made the results, or if no run has built the whole study.
    """
    path = Path(results, RECORD_FILE)
    if not path.exists():
        return None
    try:
        record = json.loads(path.read_bytes())
        version = int(record["format_version"])
        is_whole = all(isinstance(record.get(part), dict) for part in _PARTS)
    except (OSError, ValueError, LookupError, TypeError):
        version, is_whole = 0, False
    check_format_version(path, version, _FORMAT_VERSION)
    if not (is_whole and {"files", "sheet", "workflow", "graph"} <= set(record)):
        raise InputError(f"{path} is damaged. Delete it, and run the study again.")
    return record


def _stage_graph(results: Path, files: list[str], stages: list[str]) -> dict[str, list[str]]:
    """Return the stages from which each stage's jobs took an input."""
    read: dict[str, set[str]] = {stage: set() for stage in stages}
    for name in files:
        if name.endswith("/facts.json"):
            _, *station, stage, _ = name.split("/")
            read[stage].update(stages_read(results.joinpath("logs", *station, f"{stage}.log")))
    return {stage: [x for x in stages if x in read[stage] and x != stage] for stage in stages}


def _package_commit() -> str | None:
    """Return heliosynth's commit, if it runs from a checkout or was installed from one's URL."""
    if bundled(".git").exists():
        return _commit_of(bundled("."))
    with suppress(metadata.PackageNotFoundError, ValueError, LookupError):
        origin = metadata.distribution("heliosynth").read_text("direct_url.json") or "{}"
        return str(json.loads(origin)["vcs_info"]["commit_id"])
    return None


def _commit_of(folder: Path) -> str | None:
    """Return the commit of a folder's repository, and say so if tracked files differ from it."""
    command = ["git", "status", "--porcelain=v2", "--branch", "--untracked-files=no"]
    # A job must not write into the user's repository.
    environment = os.environ | {"GIT_OPTIONAL_LOCKS": "0"}
    with suppress(OSError, subprocess.SubprocessError):
        status = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, timeout=_GIT_TIMEOUT_S
        ).stdout.decode(errors="replace")
        if commit := re.search(r"^# branch\.oid ([0-9a-f]+)$", status, re.M):
            is_changed = re.search(r"^[^#\n]", status, re.M)
            return f"{commit[1]} with uncommitted changes" if is_changed else commit[1]
    return None


def _cpu() -> str:
    with suppress(OSError):
        if name := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return name[1]
    return platform.processor()
