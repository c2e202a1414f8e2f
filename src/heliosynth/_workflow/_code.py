"""A digest of the code that a workflow script runs.

Snakemake does not notice when a module that a script imports changes. With this digest among a
rule's params, it reruns the stages that a change can affect, and no others.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import heliosynth
from heliosynth._bundle import bundled

_SOURCE_ROOT = Path(heliosynth.__file__).parents[1]


@cache
def code_digest(script: Path) -> str:
    """Return a hash of a script and of the modules and shipped data that it can reach."""
    reached, waiting = {script}, [script]
    while waiting:
        new = _used_files(waiting.pop()) - reached
        reached |= new
        waiting += [path for path in new if path.suffix == ".py"]
    hashes = sorted(map(_file_hash, reached))
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:16]


@cache
def _file_hash(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@cache
def _used_files(source: Path) -> frozenset[Path]:
    names = set(_names(ast.parse(source.read_bytes())))
    return frozenset(path for name in names for path in _files_named(name))


def _names(node: ast.AST) -> Iterator[str]:
    """Yield what is imported, and all text: a table may name a module, and a loader a resource."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield str(node.module)
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Constant):
        yield str(node.value)
    elif isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        return
    else:
        for child in ast.iter_child_nodes(node):
            yield from _names(child)


def _files_named(name: str) -> list[Path]:
    if not name.isprintable() or " " in name:
        return []
    if name.startswith("heliosynth."):
        stem = _SOURCE_ROOT.joinpath(*name.partition(":")[0].split("."))
        candidates = [stem.parent / f"{stem.name}.py", stem / "__init__.py"]
    elif name.startswith(("resources/", "workflow/report/")):
        # The name may be only the fixed start of a path that the code completes.
        found = list(bundled("").glob(f"{name}*"))
        candidates = found + [path for folder in found for path in folder.rglob("*")]
    else:
        return []
    return [path for path in candidates if path.is_file()]
