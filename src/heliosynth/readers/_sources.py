"""The files behind paths: those in folders and archives too. Nothing is unpacked to disk."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import IO

from heliosynth import InputError
from heliosynth.readers._tables.decoding import (
    MAX_FILE_BYTES,
    check_size,
    plain_file_size,
    unreadable,
)

_MAX_FILES = 100_000
_MAX_ARCHIVE_DEPTH = 3
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_GZIP_MARK = b"\x1f\x8b"
# RuntimeError is zipfile's word for a password or an unknown compression.
_DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,
    ValueError,
)


@dataclass(frozen=True)
class Source:
    """One file, not yet read."""

    name: str  # its path for messages, which goes on through any archive
    label: str  # the name without the folders above what the user named, for provenance
    size_bytes: int
    named: bool  # the user named this very file, so it must be a record
    opener: Callable[[], IO[bytes]]

    def read(self, first_bytes: int | None = None) -> bytes:
        """Return the bytes, or only the first ones. A gzip file is unpacked."""
        check_size(self.name, self.size_bytes)
        with _explaining_errors(self.name), self.opener() as stream:
            data = stream.read(first_bytes or self.size_bytes + 1)
            return self._gunzip(data) if data.startswith(_GZIP_MARK) and not first_bytes else data

    def _gunzip(self, packed: bytes) -> bytes:
        # The trailer states the size, but only modulo 4 GiB, so the count is kept as well.
        pieces: list[bytes] = []
        with gzip.open(io.BytesIO(packed)) as stream:
            while piece := stream.read(MAX_FILE_BYTES // 64):
                pieces.append(piece)
                check_size(self.name, sum(map(len, pieces)))
        return b"".join(pieces)


class _Reopened(io.RawIOBase):
    """A file that is open only during each read, so that thousands of zips can be listed."""

    def __init__(self, opener: Callable[[], IO[bytes]]) -> None:
        self._opener, self._position = opener, 0

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        with self._opener() as stream:
            stream.seek(self._position)
            self._position = stream.seek(offset, whence)
        return self._position

    def read(self, size: int = -1) -> bytes:
        with self._opener() as stream:
            stream.seek(self._position)
            data = stream.read(size)
        self._position += len(data)
        return data


def find_sources(paths: Iterable[Path]) -> Iterator[Source]:
    """Yield each file once. It can be read at any later time, and no file is left open."""
    seen: set[Path] = set()
    # Only the zips around the latest file stay in memory.
    inner_zip = lru_cache(_MAX_ARCHIVE_DEPTH)(Source.read)
    for path in paths:
        for file in _files_in(path):
            if (resolved := file.resolve()) not in seen:
                seen.add(resolved)
                yield from _unpack(_disk_source(file, path), 0, inner_zip)


def _disk_source(file: Path, given: Path) -> Source:
    label = file.name if file == given else file.relative_to(given).as_posix()
    return Source(str(file), label, plain_file_size(file), file == given, lambda: file.open("rb"))


def _files_in(path: Path) -> list[Path]:
    with _explaining_errors(str(path)):
        if not path.is_dir():
            return [path]
        files = []
        for count, file in enumerate(path.rglob("*")):
            _check_count(str(path), count)
            if file.is_file() and not _is_hidden(file.relative_to(path).parts):
                files.append(file)
    return sorted(files)


def _unpack(source: Source, depth: int, inner_zip: Callable[[Source], bytes]) -> Iterator[Source]:
    """Yield a zip's members, or else the source itself."""
    called_zip = source.name.lower().endswith(".zip")
    # Looking into each of an archive's 600 members would cost more than reading one station.
    if depth and not called_zip:
        yield source
        return
    if depth > _MAX_ARCHIVE_DEPTH:
        raise InputError(f"{source.name} lies inside too many other zips. Unpack them first.")
    stream = _Reopened((lambda: io.BytesIO(inner_zip(source))) if depth else source.opener)
    with _explaining_errors(source.name):
        start = stream.read(512)
        if start.startswith(_ZIP_MARKS) or (called_zip and start.lstrip()[:1] in (b"<", b"")):
            archive = zipfile.ZipFile(stream)
            if _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
                for member in _members(source, archive):
                    yield from _unpack(member, depth + 1, inner_zip)
                return
    yield source


def _members(source: Source, archive: zipfile.ZipFile) -> Iterator[Source]:
    _check_count(source.name, len(archive.filelist))
    for member in sorted(archive.filelist, key=lambda member: member.filename):
        if not member.is_dir() and not _is_hidden(member.filename.split("/")):
            name, label = (f"{text}/{member.filename}" for text in (source.name, source.label))
            yield Source(name, label, member.file_size, False, partial(archive.open, member))


def _is_hidden(parts: Iterable[str]) -> bool:
    """Tell whether a path is one of the files that systems, editors and downloads leave."""
    names = [part for part in parts if part.strip(".")]
    return any(n.startswith((".", "~$", "__MACOSX")) or n.endswith(".sha256") for n in names)


def _check_count(name: str, count: int) -> None:
    if count > _MAX_FILES:
        raise InputError(
            f"{name} holds more than {_MAX_FILES:,} files.", cure="Name the station's own."
        )


@contextmanager
def _explaining_errors(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name} cannot be unpacked: it is damaged, truncated or protected ({error}).",
            cure="Download or copy it again.",
        ) from error
    except OSError as error:
        raise unreadable(name, error) from error
