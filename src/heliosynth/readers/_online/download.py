"""Fetch a service's reply or one of INMET's yearly archives, and try again after a failure."""

import hashlib
import re
import sys
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path
from typing import TypeVar

import requests

from heliosynth import InputError, __version__
from heliosynth._process import track
from heliosynth.readers._online.deadline import Deadline, Overdue
from heliosynth.readers._online.inmet_archive import other_years
from heliosynth.readers._settings import InmetSettings
from heliosynth.readers._tables.decoding import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from heliosynth.readers._tables.json_text import servers_message

_PIECE_BYTES = 2**18
_FIRST_PAUSE_S = 1.0
_LONGEST_PAUSE_S = 30.0
_LONGEST_WAIT_S = 120.0  # of those that a server asks for
_MAX_REPLY_BYTES = 2**28
_PASSING_STATUSES = (408, 425, 429)
# INMET's server is reported to reset the connection of a client that does not look like a browser.
_HEADERS = {
    "User-Agent": f"Mozilla/5.0 (compatible; heliosynth/{__version__})",
    "Accept-Encoding": "identity",
}
_CONTENT_RANGE = re.compile(r"bytes (?P<first>\d{1,20})-\d+/(?P<total>\d{1,20}|\*)")
_CUT_SHORT = "the connection broke before the file was whole"
_Result = TypeVar("_Result")


class Failure(Exception):
    """Why a try failed, whether another would too, and how long the server wants to be left."""

    def __init__(self, reason: str, *, lasting: bool = False, wait_s: float = 0.0) -> None:
        super().__init__(reason)
        self.lasting, self.wait_s = lasting, wait_s


class BadRequest(Failure):
    """The server refuses what was asked, so a browser would fare no better."""


def with_retries(attempt: Callable[[], _Result], url: str, retries: int) -> _Result:
    """Return what an attempt gives, with pauses that double after each ``Failure`` but the last."""
    for tries in range(retries):
        try:
            return attempt()
        except Failure as failure:
            if failure.lasting:
                raise
            pause_s = max(min(_FIRST_PAUSE_S * 2**tries, _LONGEST_PAUSE_S), failure.wait_s)
            print(f"{url}: {failure}. Trying again in {pause_s:g} s.", file=sys.stderr)
            time.sleep(pause_s)
    return attempt()


def get_reply(url: str, timeout_s: float) -> bytes:
    """Return the body of a successful reply, or raise a ``Failure`` with the server's own words."""
    deadline = Deadline(timeout_s)
    with _explaining(timeout_s):
        return deadline.run(partial(_get_body, url, deadline))


def _get_body(url: str, deadline: Deadline) -> bytes:
    headers = {"User-Agent": _HEADERS["User-Agent"]}
    with requests.get(url, headers=headers, stream=True, timeout=deadline.timeout_s) as reply:
        _check_status(reply)
        body = bytearray()
        for piece in deadline.counted(reply.iter_content(_PIECE_BYTES)):
            body += piece
            if len(body) > _MAX_REPLY_BYTES:
                raise Failure(f"the reply is over {_MAX_REPLY_BYTES // 2**20} MiB", lasting=True)
    return bytes(body)


def _check_status(reply: requests.Response) -> None:
    if reply.status_code == requests.codes.ok:
        return
    answer = f"the server answered {reply.status_code} {reply.reason or ''}".rstrip()
    with suppress(requests.RequestException):
        if said := servers_message(next(reply.iter_content(_PIECE_BYTES), b"")):
            answer += f', and said "{said}"'
    wait_s = _retry_after_s(reply.headers.get("Retry-After", "").strip())
    if wait_s > _LONGEST_WAIT_S:
        raise Failure(f"{answer}; it asks for a pause of {wait_s / 60:,.0f} minutes", lasting=True)
    kind = BadRequest if reply.status_code in (400, 422) else Failure
    raise kind(answer, lasting=not _is_passing(reply), wait_s=wait_s)


def _retry_after_s(header: str) -> float:
    """Return the pause that a header asks for, as seconds or by a date (RFC 9110, 10.2.3)."""
    if re.fullmatch(r"[0-9]{1,12}(?:\.[0-9]+)?", header):
        return float(header)
    try:
        return max(round(parsedate_to_datetime(header).timestamp() - time.time() + 0.5), 0)
    except (ValueError, OverflowError):
        return 0.0


@contextmanager
def _explaining(timeout_s: float) -> Iterator[None]:
    try:
        yield
    except Overdue as error:
        raise Failure(f"the reply came too slowly, and missed {error}", lasting=True) from error
    except requests.TooManyRedirects as error:
        raise Failure("the server redirects the request in a loop", lasting=True) from error
    except requests.Timeout as error:
        raise Failure(f"the server did not answer within {timeout_s:g} s") from error
    except requests.exceptions.SSLError as error:
        raise Failure("the server's certificate or encryption was not accepted") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise Failure(_CUT_SHORT) from error
    except requests.RequestException as error:
        raise Failure("the server cannot be reached, or it dropped the connection") from error


@dataclass
class _Transfer:
    """A file on its way, and what the server said of it when it began."""

    path: Path
    version: str = ""  # for If-Range; empty if what has arrived cannot be added to
    total_bytes: int = 0  # 0 if not stated

    @property
    def kept_bytes(self) -> int:
        return self.path.stat().st_size if self.version else 0


def download_inmet_year(year: int, scratch: Path, archive: Path, settings: InmetSettings) -> str:
    """Download one of INMET's yearly archives, check that it is whole, and return its SHA-256.

    A retry asks only for the rest of the file, if the server can tell that it has not changed.

    Args:
        year: 2000 or later.
        scratch: The file to write, which is of no use after a failure.
        archive: Where the file belongs in the end, for the message about a failure.
        settings: The address, the timeout and the number of retries.

    Raises:
        InputError: Every try failed. The message says how to put ``archive`` in place by hand.
    """
    url = settings.url.replace("{year}", str(year))
    transfer = _Transfer(scratch)

    def attempt() -> None:
        deadline = Deadline(settings.timeout_s)
        with _explaining(settings.timeout_s):
            deadline.run(partial(_download, url, transfer, deadline))
        transfer.version = ""  # If the zip is damaged, none of it is kept.
        _check_zip(scratch, year)

    try:
        with_retries(attempt, url, settings.retries)
    except Failure as failure:
        raise InputError(
            f"Cannot download INMET's archive of {year}: {failure}. Fetch {url} by hand and save "
            f"it as {archive.resolve()}, or leave {year} out of the stations' years."
        ) from None
    with scratch.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _download(url: str, transfer: _Transfer, deadline: Deadline) -> None:
    get = partial(requests.get, url, stream=True, timeout=deadline.timeout_s)
    if kept_bytes := transfer.kept_bytes:
        rest = {"Range": f"bytes={kept_bytes}-", "If-Range": transfer.version}
        with get(headers=_HEADERS | rest) as reply:
            if (first_byte := _resumed_at(reply, transfer)) is not None:
                return _save(reply, transfer, first_byte, deadline)
            # 200 is the whole file: it has changed, or the server knows no ranges.
            if reply.status_code == requests.codes.ok or _is_passing(reply):
                return _save_whole(reply, transfer, deadline)
        transfer.version = ""
    with get(headers=_HEADERS) as reply:
        return _save_whole(reply, transfer, deadline)


def _is_passing(reply: requests.Response) -> bool:
    return reply.status_code >= 500 or reply.status_code in _PASSING_STATUSES


def _version_of(reply: requests.Response) -> str:
    """Return what may stand in If-Range: a strong ETag, or else the date (RFC 9110, 13.1.5)."""
    if reply.headers.get("Content-Encoding", "identity") != "identity":
        return ""  # Ranges count the packed bytes, and we keep the unpacked.
    tag = reply.headers.get("ETag", "")
    return "" if tag.startswith("W/") else tag or reply.headers.get("Last-Modified", "")


def _resumed_at(reply: requests.Response, transfer: _Transfer) -> int | None:
    """Return the first byte of a reply that continues the file without a gap, or else None.

    A server may heed Range and not If-Range, and so send the rest of another file.
    """
    span = _CONTENT_RANGE.fullmatch(reply.headers.get("Content-Range", ""))
    if reply.status_code != requests.codes.partial_content or not span:
        return None
    # A part need not repeat the date. The zip's own checksums catch what passes here.
    same_version = _version_of(reply) in ("", transfer.version)
    same_size = not transfer.total_bytes or span["total"] in ("*", str(transfer.total_bytes))
    first_byte = int(span["first"])
    return first_byte if same_version and same_size and first_byte <= transfer.kept_bytes else None


def _save_whole(reply: requests.Response, transfer: _Transfer, deadline: Deadline) -> None:
    _check_status(reply)
    stated = reply.headers.get("Content-Length", "")
    transfer.version = _version_of(reply)
    transfer.total_bytes = int(stated) if stated.isdecimal() else 0
    _save(reply, transfer, 0, deadline)


def _save(
    reply: requests.Response, transfer: _Transfer, first_byte: int, deadline: Deadline
) -> None:
    deadline.check()
    pieces = deadline.counted(reply.iter_content(_PIECE_BYTES))
    if (due_bytes := transfer.total_bytes - first_byte) > 0:
        pieces = track(pieces, f"Downloading {reply.url}", -(-due_bytes // _PIECE_BYTES))
    with transfer.path.open("r+b" if first_byte else "wb") as stream:
        stream.truncate(stream.seek(first_byte))
        for piece in pieces:
            if max(transfer.total_bytes, stream.tell()) > MAX_FILE_BYTES:
                raise Failure(f"the reply is over {MAX_FILE_BYTES // 2**20:,} MiB", lasting=True)
            stream.write(piece)
    if transfer.version and transfer.kept_bytes < transfer.total_bytes:
        raise Failure(_CUT_SHORT)


def _check_zip(path: Path, year: int) -> None:
    with path.open("rb") as stream:
        start = stream.read(512)
    if not start.startswith(b"PK"):
        kind = "a web page" if b"<" in start[:64] else "empty" if not start else "something else"
        raise Failure(f"the reply is not a zip but {kind}")
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.filelist) > MAX_UNPACKED_BYTES:
                raise Failure("the zip unpacks to far more than a year's data", lasting=True)
            if held := other_years(archive.namelist(), year):
                raise Failure(f"the server sent an archive of {held}", lasting=True)
            whole = bool(archive.filelist) and archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        whole = False
    if not whole:
        raise Failure("the zip is damaged or cut short")
