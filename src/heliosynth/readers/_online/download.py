"""Fetch one of INMET's yearly archives."""

import hashlib
import sys
import time
import zipfile
import zlib
from pathlib import Path

import requests

from heliosynth import InputError, __version__
from heliosynth._process import track
from heliosynth.readers._settings import InmetSettings
from heliosynth.readers._tables.decoding import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

_PIECE_BYTES = 2**18
_FIRST_PAUSE_S = 1.0
_LONGEST_PAUSE_S = 30.0
_PASSING_STATUSES = (408, 425, 429)


class _Failure(Exception):
    def __init__(self, reason: str, *, lasting: bool = False) -> None:
        super().__init__(reason)
        self.lasting = lasting


def download_inmet_year(year: int, scratch: Path, archive: Path, settings: InmetSettings) -> str:
    """Download one of INMET's yearly archives, check that it is whole, and return its SHA-256.

    Args:
        year: 2000 or later.
        scratch: The file to write, which is of no use after a failure.
        archive: Where the file belongs in the end, for the message about a failure.
        settings: The address, the timeout and the number of retries.

    Raises:
        InputError: Every try failed. The message says how to put ``archive`` in place by hand.
    """
    url = settings.url.replace("{year}", str(year))
    tries = 0
    while True:
        tries += 1
        try:
            checksum = _download(url, scratch, settings.timeout_s)
            _check_zip(scratch)
            return checksum
        except _Failure as failure:
            if failure.lasting or tries > settings.retries:
                raise InputError(
                    f"Cannot download INMET's archive of {year}: {failure}. Fetch {url} by hand "
                    f"and save it as {archive.resolve()}, or leave {year} out of the stations' "
                    "years."
                ) from None
            pause_s = min(_FIRST_PAUSE_S * 2 ** (tries - 1), _LONGEST_PAUSE_S)
            print(f"{url}: {failure}. Trying again in {pause_s:g} s.", file=sys.stderr)
            time.sleep(pause_s)


def _download(url: str, path: Path, timeout_s: float) -> str:
    headers = {"User-Agent": f"heliosynth/{__version__}", "Accept-Encoding": "identity"}
    try:
        with requests.get(url, headers=headers, stream=True, timeout=timeout_s) as reply:
            if reply.status_code != requests.codes.ok:
                passing = reply.status_code >= 500 or reply.status_code in _PASSING_STATUSES
                answer = f"the server answered {reply.status_code} {reply.reason}"
                raise _Failure(answer, lasting=not passing)
            return _save(reply, path)
    except requests.Timeout as error:
        raise _Failure(f"the server did not answer within {timeout_s:g} s") from error
    except requests.exceptions.SSLError as error:
        raise _Failure("the server's certificate or encryption was not accepted") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise _Failure("the connection broke before the file was whole") from error
    except requests.RequestException as error:
        raise _Failure("the server cannot be reached, or it dropped the connection") from error


def _save(reply: requests.Response, path: Path) -> str:
    stated = reply.headers.get("Content-Length", "")
    stated_bytes = int(stated) if stated.isdecimal() else 0
    pieces = reply.iter_content(_PIECE_BYTES)
    if stated_bytes:
        pieces = track(pieces, f"Downloading {reply.url}", -(-stated_bytes // _PIECE_BYTES))
    checksum = hashlib.sha256()
    with path.open("wb") as stream:
        for piece in pieces:
            if max(stated_bytes, stream.tell()) > MAX_FILE_BYTES:
                raise _Failure(f"the reply is over {MAX_FILE_BYTES // 2**20:,} MiB", lasting=True)
            stream.write(piece)
            checksum.update(piece)
    return checksum.hexdigest()


def _check_zip(path: Path) -> None:
    with path.open("rb") as stream:
        start = stream.read(512)
    if not start.startswith(b"PK"):
        kind = "a web page" if b"<" in start[:64] else "empty" if not start else "something else"
        raise _Failure(f"the reply is not a zip but {kind}")
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.filelist) > MAX_UNPACKED_BYTES:
                raise _Failure("the zip unpacks to far more than a year's data", lasting=True)
            whole = bool(archive.filelist) and archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        whole = False
    if not whole:
        raise _Failure("the zip is damaged or cut short")
