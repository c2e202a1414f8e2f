"""The changes that Snakemake does not see by itself: in imported code, and in a file's contents."""

import ast
import hashlib
import json
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import heliosynth
from heliosynth._bundle import bundled
from heliosynth.output import read_summary

# Each imports only those before it, as a test ensures; with the resources that only it reads.
SCIENCE_PACKAGES: dict[str, tuple[str, ...]] = {
    "solar": (),
    "readers": (),
    "quality": (),
    "statistics": (),
    "filling": (),
    "generators": ("markov", "campinas.json", "hourly_model.json", "persistent_model.json"),
    "sizing": (),
    "evaluation": ("published",),
}
_IMPORTS = (ast.Import, ast.ImportFrom)
_SOURCE = Path(heliosynth.__file__).resolve().parent
_FIGURES = _SOURCE / "output/_figures"
_PAGES = (
    _SOURCE / "output/_report.py",
    _SOURCE / "output/_pages",
    _SOURCE / "output/_design_page.py",
    bundled("workflow/report"),
)
# No job imports these. An example record is an input of the job that reads it.
_UNUSED = (_SOURCE / "cli", _SOURCE / "_workflow", bundled("resources/wageningen.csv"))


@cache
def code_version(script: str) -> str:
    """Return a digest of a script, and of all shipped files but those that it cannot use."""
    path = bundled(f"workflow/scripts/{script}.py")
    return _digest([path, *files_behind(path)])


def files_behind(script: Path) -> list[Path]:
    """Return the library's files, less the packages after the last one that a script imports."""
    imports = (n for n in ast.walk(ast.parse(script.read_bytes())) if isinstance(n, _IMPORTS))
    words = set(re.findall(r"\w+", " ".join(map(ast.unparse, imports))))
    packages = list(SCIENCE_PACKAGES)
    last = max((index for index, name in enumerate(packages) if name in words), default=-1)
    if "draw_figure" in words:
        unused, last = [*_UNUSED, *_PAGES], len(packages)
    else:
        unused = [*_UNUSED, _FIGURES, *(() if script.stem.endswith("_page") else _PAGES)]
    for package in packages[last + 1 :]:
        resources = (bundled("resources") / name for name in SCIENCE_PACKAGES[package])
        unused += [_SOURCE / package, *resources]
    prefixes = tuple(f"{path}/" for path in unused)
    return [path for path in _shipped_files() if not f"{path}/".startswith(prefixes)]


def contents_version(paths: Iterable[str]) -> str:
    """Return a digest of raw files. One that replaces another may well carry an older date."""
    return _digest(Path(path) for path in paths if Path(path).exists())


def expire_non_results(summaries: Iterable[Path]) -> None:
    """Make Snakemake redo the stages that failed, and those that an older release wrote.

    Their ``stage.json`` is dated back, so that it is older than its script.
    """
    for path in summaries:
        with suppress(OSError):
            if not _holds_results(path):
                os.utime(path, (0, 0))


def _holds_results(path: Path) -> bool:
    try:
        summary = read_summary(path)
    except (json.JSONDecodeError, UnicodeDecodeError, LookupError, TypeError):
        return False  # It was damaged or edited.
    return not (summary.failure or summary.outdated)


@cache
def _shipped_files() -> list[Path]:
    data = (bundled("resources"), bundled("workflow/report"))
    files = [*_SOURCE.rglob("*.py*"), *(path for top in data for path in top.rglob("*"))]
    files.append(bundled("workflow/schemas/tables.toml"))
    # In a wheel, the scripts lie within the package.
    scripts = bundled("workflow/scripts")
    wanted = (p for p in files if p.suffix not in (".pyc", ".md") and scripts not in p.parents)
    return sorted(p for p in wanted if "__pycache__" not in p.parts and p.is_file())


def _digest(paths: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(map(_checksum, paths))).hexdigest()[:16]


@cache
def _checksum(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").digest()
    except OSError:
        return b""  # The job that reads it says what is wrong.
