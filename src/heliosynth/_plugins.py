"""Plug-ins: Python code that registers generators, fillers and file formats of its own."""

import hashlib
import sys
import traceback
from collections.abc import Iterable
from functools import cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

from heliosynth._errors import InputError, warn

ENTRY_POINT_GROUP = "heliosynth.plugins"


def load_plugins(files: str | Path | Iterable[str | Path] = ()) -> None:
    """Run plug-in files, so that their generators, fillers and formats can be used by name.

    A file runs once in a process, however often it is named. The plug-ins of installed packages,
    which name a module in the entry-point group ``heliosynth.plugins``, need no call: they are
    imported when a method or format is first looked up.

    Args:
        files: One Python file or several, which call ``register_generator``, ``register_filler`` or
            ``register_format``.
    """
    load_installed_plugins()
    for path in map(Path, [files] if isinstance(files, str | Path) else files):
        _run_file(path)


_installed_are_loaded = False


def load_installed_plugins() -> None:
    """Import the plug-ins of installed packages, once. Each registry calls this before a search."""
    global _installed_are_loaded
    if _installed_are_loaded:
        return
    # This is set first, because a plug-in may itself look up a method.
    _installed_are_loaded = True
    for name, module in installed_plugins():
        try:
            __import__(module)
        except (Exception, SystemExit) as error:
            # Another package's fault must not stop work that does not need it.
            warn(
                f"The installed plug-in '{name}' ({module}) could not be loaded: "
                f"{type(error).__name__}: {error}. Update or uninstall its package."
            )


@cache
def installed_plugins() -> list[tuple[str, str]]:
    """Return the name and the module of each installed plug-in, without importing it."""
    from importlib.metadata import entry_points

    return sorted({(point.name, point.module) for point in entry_points(group=ENTRY_POINT_GROUP)})


def _run_file(path: Path) -> None:
    if not path.is_file():
        raise InputError(f"There is no plug-in file {path}. Correct its path.")
    source = str(path.resolve())
    name = f"heliosynth_plugin_{hashlib.sha256(source.encode()).hexdigest()[:12]}"
    if name in sys.modules:
        return
    # Dataclasses and pydantic look a class's module up by its name.
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = source
    try:
        code = SourceFileLoader(name, source).source_to_code(path.read_bytes(), source)
        exec(code, vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == source]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        place = f"{path}, line {line}" if line else str(path)
        cause = error.msg if isinstance(error, SyntaxError) else str(error)
        raise InputError(
            f"{place}: {type(error).__name__}: {cause.rstrip('.')}. Correct the plug-in."
        ) from error
