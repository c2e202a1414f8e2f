"""Bytes to text, whatever program saved them."""

import codecs
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from heliosynth._errors import InputError
from heliosynth.readers._limits import check_size

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xaf\xb3-\xb5]|\xc2[\xb0\xb2]")
_SAMPLE = 2048


class Unrecognised(InputError):
    """The file is no station record at all. Inside a folder or an archive it is passed over."""


def read_text(path: str | Path) -> str:
    """Return a file's text with ``\\n`` line ends: UTF-8, -16 or -32, Windows-1252 or Latin-1."""
    return decode(read_bytes(Path(path)), str(path))


def read_bytes(path: Path) -> bytes:
    try:
        check_size(str(path), path.stat().st_size)
        if not path.is_file():
            raise InputError(f"Cannot read {path}: it is not a plain file.")
        return path.read_bytes()
    except OSError as error:
        raise unreadable(str(path), error) from error


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"Cannot read {name}: {error.strerror or error}. Check the path.")


def decode(data: bytes, name: str) -> str:
    """Return the text of a file's bytes, or of their beginning."""
    text = _decode_unicode(data)
    # Loggers pad with NUL, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if len(_CONTROL.findall(text, 0, _SAMPLE)) > 2:
        raise Unrecognised(
            f"{name} is not text, a spreadsheet, a Parquet file or a zip. Save it as CSV."
        )
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


@lru_cache(maxsize=1024)
def fold(text: str) -> str:
    """Return text in lower case, without accents or spare spaces, to compare names by."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("º", "°").replace("−", "-"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().split())


def _decode_unicode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    sample = data[:_SAMPLE]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[start::2].count(0) > len(sample) / 3 and 0 not in sample[1 - start :: 2][:8]:
            return data.decode(encoding, errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if _UTF8_LETTER.search(data, 0, 16 * _SAMPLE):
        # UTF-8 into which another program has put a few bytes of its own.
        return data.decode("utf-8", errors="replace")
    with suppress(UnicodeDecodeError):
        return data.decode("cp1252")
    return data.decode("latin-1")
