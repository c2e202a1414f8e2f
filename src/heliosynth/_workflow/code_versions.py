"""Digests of what Snakemake does not watch: imported code, plug-ins, and the contents of files.

A rule has such a digest among its params, so it runs again when the digest changes.
"""

import ast
import hashlib
import re
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import heliosynth
from heliosynth._bundle import bundled
from heliosynth._plugins import installed_plugins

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
# The function that a plug-in calls, and the packages through which a script can use the result.
_PLUGIN_USERS = {
    "register_format": {"readers"},
    "register_filler": {"filling"},
    "register_generator": {"generators", "sizing", "evaluation"},
}
# Another version of one of these may give other numbers, so every stage then runs again.
_NUMERICAL_LIBRARIES = ("numba", "numpy", "pandas", "pvlib", "pyarrow", "scipy", "statsmodels")
_SOURCE = Path(heliosynth.__file__).resolve().parent
_REPORT = _SOURCE / "_report"
_STAGE_MODULES = _REPORT / "stages"
_WORK_MODULES = _REPORT / "works"
_PAGES = (_REPORT / "pages", _REPORT / "design_page.py", bundled("workflow/report"))
# No job imports these. An example record is an input of the job that reads it.
_EXAMPLE_RECORDS = ("wageningen.csv", "graz.csv.gz", "graz_rebuild.py")
_UNUSED = (
    *(_SOURCE / "cli", _SOURCE / "_workflow"),
    *(bundled("resources") / name for name in _EXAMPLE_RECORDS),
)


@cache
def code_version(script: str) -> str:
    """Return a digest of a computing script and of the library files that it can use."""
    path = _script(script)
    return _digest([path, *files_behind(path)])


@cache
def library_versions() -> dict[str, str]:
    """Return the versions of heliosynth and of the libraries that compute its numbers."""
    others = {name: version(name) for name in _NUMERICAL_LIBRARIES}
    return {"heliosynth": heliosynth.__version__} | others


@cache
def workflow_version() -> str:
    """Return a digest of the rules, and of the code that turns a config into their params."""
    rules = [bundled("Snakefile"), *sorted(bundled("workflow/rules").glob("*.smk"))]
    return _digest([*rules, *sorted((_SOURCE / "_workflow").glob("*.py"))])


def checksum(path: Path) -> str:
    """Return a file's SHA-256, or "" if it has not been downloaded yet."""
    return _checksum(path).hex() if path.exists() else ""


def files_behind(script: Path) -> list[Path]:
    """Return the files that can change a script's results.

    These are the library without its wording, and without the science packages that come after
    the last one that the script imports.
    """
    packages = list(SCIENCE_PACKAGES)
    last = max(map(packages.index, _packages_of(script)), default=-1)
    unused = [*_UNUSED, *_PAGES, _REPORT]
    for package in packages[last + 1 :]:
        resources = (bundled("resources") / name for name in SCIENCE_PACKAGES[package])
        unused += [_SOURCE / package, *resources]
    return [path for path in _without(*unused) if not path.name.endswith("wording.py")]


@cache
def wording_version(*stages: str) -> str:
    """Return a digest of the code that words and draws some stages."""
    shared = _without(*_UNUSED, *_PAGES, _STAGE_MODULES, _WORK_MODULES)
    own = {path for stage in stages for path in _stage_modules(stage)}
    return _digest([_script("plot"), *shared, *sorted(own)])


@cache
def items_version(script: str) -> str:
    """Return a digest of the code that lays out the works, which may use any stage's figures."""
    return _digest([_script(script), *_without(*_UNUSED, *_PAGES)])


@cache
def page_version(script: str) -> str:
    """Return a digest of the code that makes a page, which shows the title of every stage."""
    return _digest([_script(script), *_without(*_UNUSED)])


@cache
def plugins_for(script: str, files: Sequence[Path]) -> tuple[list[str], str]:
    """Return those plug-in files that a script can use, and a digest of them and installed ones."""
    packages = _packages_of(_script(script))
    own = [path for path in files if packages & _users_of(path)]
    installed = [path for path in installed_plugin_files() if packages & _users_of(path)]
    return [str(path) for path in own], _digest([*own, *installed])


def contents_version(paths: Iterable[str]) -> str:
    """Return a digest of raw files. One that replaces another may well carry an older date."""
    return _digest(Path(path) for path in paths if Path(path).exists())


def _script(name: str) -> Path:
    return bundled(f"workflow/scripts/{name}.py")


def _imported_words(path: Path) -> set[str]:
    nodes = ast.walk(ast.parse(path.read_bytes()))
    imports = (node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom))
    return set(re.findall(r"\w+", " ".join(map(ast.unparse, imports))))


def _packages_of(script: Path) -> set[str]:
    return _imported_words(script) & set(SCIENCE_PACKAGES)


@cache
def _stage_modules(stage: str) -> set[Path]:
    """Return a stage's module in the report, and those of other stages that it imports."""
    path = _STAGE_MODULES / f"{stage}.py"
    if not path.exists():
        return set()  # The plotting job says that it is missing.
    others = (
        alias.name
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ImportFrom) and node.module == "heliosynth._report.stages"
        for alias in node.names
    )
    return {path}.union(*map(_stage_modules, others))


def _users_of(plugin: Path) -> set[str]:
    """Return the packages that a plug-in adds to. If its text does not show which, return all."""
    text = plugin.read_text(encoding="utf-8", errors="replace")
    named = [users for function, users in _PLUGIN_USERS.items() if function in text]
    return set().union(*(named or _PLUGIN_USERS.values()))


@cache
def installed_plugin_files() -> list[Path]:
    """Return the modules that installed packages name as plug-ins."""
    found = []
    for _, module in installed_plugins():
        try:
            spec = find_spec(module)
        except Exception:  # Loading the plug-in has already warned of this.
            continue
        if spec and spec.origin and spec.has_location:
            found.append(Path(spec.origin))
    return found


def _without(*unused: Path) -> list[Path]:
    prefixes = tuple(f"{path}/" for path in unused)
    return [path for path in _shipped_files() if not f"{path}/".startswith(prefixes)]


@cache
def _shipped_files() -> list[Path]:
    data = (bundled("resources"), bundled("workflow/report"))
    files = [*_SOURCE.rglob("*.py*"), *(path for top in data for path in top.rglob("*"))]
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
