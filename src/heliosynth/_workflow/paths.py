"""The paths of a config or a station sheet, as users write them."""

import glob
import os
import re
from importlib.util import find_spec
from pathlib import Path

from heliosynth._bundle import bundled
from heliosynth._errors import InputError

_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")
# Snakemake would take {name} for a wildcard and <name> for a path variable.
_RESERVED = re.compile(r"[{}]|<[a-z][a-z0-9_]*>")
# Snakemake looks for these, in this order.
_SNAKEFILES = [Path(top, name) for top in (".", "workflow") for name in ("Snakefile", "snakefile")]


def expand_path(text: str) -> Path:
    """Resolve ``~``, ``${NAME}``, ``${NAME:-default}``, ``example:FILE`` and ``pvlib:FILE``."""
    package, _, name = text.partition(":")
    if package == "example":
        return bundled("resources") / name
    if package == "pvlib" and (pvlib := find_spec("pvlib")):
        return Path(str(pvlib.origin)).parent / "data" / name

    def value(match: re.Match[str]) -> str:
        found = os.environ.get(match[1]) or match[2]
        if found is None:
            raise InputError(f"The path {text} needs the environment variable {match[1]}. Set it.")
        return found

    return Path(os.path.expanduser(_VARIABLE.sub(value, text)))  # noqa: PTH111 (never raises)


def find_files(text: str) -> list[Path]:
    """Return the files that a path, a folder or a pattern stands for."""
    path = expand_path(text)
    # Path.glob takes no absolute pattern.
    matches = [path] if path.exists() else map(Path, glob.glob(str(path)))  # noqa: PTH207
    files = []
    for match in matches:
        inside = (p for p in match.rglob("*") if p.is_file() and not p.name.startswith("."))
        files += list(inside) if match.is_dir() else [match]
    return sorted(files)


def own_snakefile() -> Path | None:
    """Return the Snakefile that the study in the working folder has in place of the shipped one."""
    own = next((path for path in _SNAKEFILES if path.is_file()), None)
    return None if own is None or own.samefile(bundled("Snakefile")) else own


def snakemake_can_name(path: str | Path) -> bool:
    """Say whether Snakemake would take a path literally. It has no way to escape one."""
    return not _RESERVED.search(str(path))
