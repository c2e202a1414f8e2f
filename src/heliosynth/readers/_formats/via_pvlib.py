"""What the formats that pvlib reads have in common.

pvlib's readers expect a file exactly as its provider wrote it, so they get a tidied copy.
"""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from heliosynth import InputError
from heliosynth.readers._tables.document import Document


@contextmanager
def refusing(document: Document, format_name: str) -> Iterator[None]:
    """Turn whatever pvlib raises on a malformed file into a message that names it."""
    try:
        with warnings.catch_warnings():
            # What pandas has to say about pvlib's code is of no use to our users.
            warnings.filterwarnings("ignore", module=r"pvlib\.")
            warnings.simplefilter("ignore", RuntimeWarning)
            yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        reason = " ".join(str(error).split()).split(". You might")[0][:160]
        raise InputError(
            f"{document.name} begins like {format_name}, but is damaged, truncated or edited "
            f"({reason}).",
            cure="Use the file as its provider gave it.",
        ) from error


@contextmanager
def scratch_file(lines: list[str]) -> Iterator[Path]:
    """Yield a path to the lines, for the readers that take no open file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder).resolve() / "record.txt"
        path.write_text("".join(f"{line}\n" for line in lines), "ascii", errors="replace")
        yield path
