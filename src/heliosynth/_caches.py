"""Where we, numba, Matplotlib and Snakemake keep caches, also if the home cannot be written."""

import atexit
import os
import shutil
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Return ``numba.njit(**options)``, which caches the machine code wherever that can be done."""
    from numba import njit

    def decorate(function: Callable[..., Any]) -> Any:
        # numba tries the module's folder and the user's cache, and raises if it can write neither.
        with suppress(RuntimeError):
            return njit(cache=True, **options)(function)
        redirect_caches()
        with suppress(RuntimeError):
            return njit(cache=True, **options)(function)
        return njit(**options)(function)

    return decorate


def redirect_caches(spare: Path | None = None) -> None:
    """Replace the cache folders that cannot be written, for this process and those that it starts.

    They go to ``spare``, or else among the temporary files. With nowhere to write, nothing changes.
    """
    settings = os.environ.get("MPLCONFIGDIR") or _user_folder("CONFIG", ".config") / "matplotlib"
    # Matplotlib wants to write the folder of its settings too.
    usual = {"XDG_CACHE_HOME": _user_folder("CACHE", ".cache"), "MPLCONFIGDIR": Path(settings)}
    closed = [variable for variable, folder in usual.items() if not _can_write(folder)]
    if closed:
        with suppress(OSError):
            folder = spare.resolve() if spare and _can_write(spare) else _temporary_folder()
            os.environ.update(dict.fromkeys(closed, str(folder)))


def cache_folders(name: str, chosen: str | Path | None = None) -> list[Path]:
    """Return where to look for one of our caches. Only the first folder is written to.

    It lies in ``chosen``, HELIOSYNTH_CACHE or the user's cache folder. If that cannot be written,
    a folder among the temporary files comes before it.
    """
    top = chosen or os.environ.get("HELIOSYNTH_CACHE")
    usual = _user_folder("CACHE", ".cache") / "heliosynth"
    folder = Path(os.path.expanduser(top or usual), name)  # noqa: PTH111 (never raises)
    if not _can_write(folder):
        with suppress(OSError):
            if _can_write(spare := _temporary_folder() / "heliosynth" / name):
                return [spare, folder]
    return [folder]


def _user_folder(kind: str, name: str) -> Path:
    named = os.environ.get(f"XDG_{kind}_HOME")
    return Path(named or os.path.expanduser(f"~/{name}"))  # noqa: PTH111 (never raises)


def _can_write(folder: Path) -> bool:
    if folder.parts[:1] == ("~",):  # The user has no home at all.
        return False
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK | os.X_OK)


def _temporary_folder() -> Path:
    """Return a folder that only this user can write, as numba runs the code that it finds there."""
    top = Path(tempfile.gettempdir())
    # Python's last resort is the working folder, where nothing may be left behind.
    if hasattr(os, "getuid") and top != Path.cwd():
        lasting = top / f"heliosynth-cache-{os.getuid()}"
        with suppress(OSError):
            lasting.mkdir(mode=0o700, exist_ok=True)
            found = lasting.lstat()
            if (found.st_uid, found.st_mode & ~stat.S_ISGID) == (os.getuid(), stat.S_IFDIR | 0o700):
                return lasting
    passing = tempfile.mkdtemp(prefix=".heliosynth-cache-")
    atexit.register(shutil.rmtree, passing, ignore_errors=True)
    return Path(passing)
