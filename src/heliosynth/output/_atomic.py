"""Write a file so that it is either whole or absent."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from heliosynth import InputError


class WriteError(InputError):
    """An output could not be written: the disk is full, or the folder is read-only."""


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a scratch path to write to, and move it into place if the block succeeds.

    Args:
        path: The file that is to be either whole or absent.
    """
    scratch = _scratch_beside(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _scratch_beside(path: Path) -> Path:
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 (Path.exists can raise)
        raise InputError(f"Cannot write {path}: it is not a plain file. Name another output.")
    return path.with_name(f".{os.getpid()}.part.{path.name}")


def check_writable(path: Path) -> None:
    """Refuse, before any long work, an output that could not be written. Nothing is left behind.

    Args:
        path: The output. Its folder need not exist yet.
    """
    name = _scratch_beside(path).name
    try:
        trial = next(folder for folder in path.absolute().parents if folder.exists()) / name
        trial.touch()
        trial.unlink()
    except OSError as error:
        raise write_error(path, error) from error


def remove_leftovers(folder: Path) -> None:
    """Remove the scratch files that a killed process left in a folder of its own."""
    for path in folder.glob(".[0-9]*.part.*"):
        path.unlink(missing_ok=True)


def write_error(path: Path, cause: BaseException) -> WriteError:
    """Return the ``InputError`` that says why an output could not be written, and the cure.

    Args:
        path: The output.
        cause: The system's error.
    """
    number = getattr(cause, "errno", None)
    reason = os.strerror(number) if number else str(cause)
    return WriteError(
        f"Cannot write {path}: {reason}. Check that its folder is writable and the disk has room."
    )


def write_text(path: Path, text: str) -> None:
    """Write a text file atomically.

    Args:
        path: The file.
        text: Written as UTF-8, with its line ends as they are.
    """
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def refuse_overwriting(inputs: Iterable[Path], *outputs: Path | None) -> None:
    """Stop before an output would replace an input, a file of an input folder or an output.

    Args:
        inputs: Files and folders that are read.
        outputs: Files that are to be written; None is skipped.
    """
    taken = {path.resolve() for path in inputs}
    for output in filter(None, outputs):
        if output.resolve() in taken:
            raise InputError(f"{output} is already an input or an output. Choose another name.")
        if output.exists() and not taken.isdisjoint(output.resolve().parents):
            raise InputError(
                f"{output} is in a folder that is read as input, and would be replaced. "
                "Write outside that folder."
            )
        taken.add(output.resolve())
