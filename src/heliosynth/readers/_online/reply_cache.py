"""Replies as they came, each beside a file with its URL, date and SHA-256."""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import date
from pathlib import Path

from heliosynth._caches import cache_folders
from heliosynth._errors import check_format_version, warn

CACHE_FORMAT_VERSION = 1
# POWER allows five requests at once, and PVGIS 30 a second: these give 4, and 20 a second.
_LANES, _SHORTEST_TURN_S = 4, 0.2


class DamagedEntry(Exception):
    """A cached reply is not what was stored."""


class CacheEntry:
    """The place of one request's reply in the cache."""

    def __init__(self, source: str, url: str, folder: str | Path | None) -> None:
        key = hashlib.sha256(url.encode()).hexdigest()[:20]
        self._url = url
        self._paths = [one / f"{source}-{key}.reply" for one in cache_folders("replies", folder)]
        self._lane = self._paths[0].with_name(f".{source}-{int(key, 16) % _LANES}.lock")

    def load(self) -> tuple[bytes, date] | None:
        """Return the reply and the day on which it came, or None if there is none."""
        path = next((path for path in self._paths if os.path.exists(_about(path))), None)  # noqa: PTH110 (never raises)
        if path is None:
            return None
        try:
            about = json.loads(_about(path).read_bytes())
            version = int(about["format_version"])
            if version <= CACHE_FORMAT_VERSION:
                body = path.read_bytes()
                if (about["url"], about["sha256"]) != (self._url, hashlib.sha256(body).hexdigest()):
                    raise ValueError("its checksum or its URL differs")
                return body, date.fromisoformat(about["fetched"])
        except (OSError, ValueError, LookupError, TypeError) as error:
            raise DamagedEntry(f"The cached reply {path} is damaged ({error}).") from error
        check_format_version(_about(path), version, CACHE_FORMAT_VERSION)
        return None

    def store(self, body: bytes, fetched: date) -> None:
        """Keep a reply. One that cannot be kept is still of use, so that is only a warning."""
        path, checksum = self._paths[0], hashlib.sha256(body).hexdigest()
        about = {"format_version": CACHE_FORMAT_VERSION, "url": self._url}
        about |= {"fetched": fetched.isoformat(), "sha256": checksum}
        cure = "Name a folder that can be written in HELIOSYNTH_CACHE."
        try:
            _write(path, body)
            _write(_about(path), f"{json.dumps(about, indent=1)}\n".encode())
        except OSError as error:
            warn(
                f"The reply cannot be kept in {path.parent} ({error.strerror}), so the next run "
                f"will ask for it again. {cure}"
            )
        else:
            if self._paths[1:]:
                warn(
                    f"{self._paths[1].parent} cannot be written, so the reply is kept in "
                    f"{path.parent}, where it may not last. {cure}"
                )

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait until this request's lane is free, among all processes that share the cache.

        Jobs that want the same reply share a lane, so only the first of them asks for it.
        """
        with ExitStack() as held:
            # Where files cannot be locked, the service's 429 still slows the jobs down.
            with suppress(ImportError, OSError):
                import fcntl

                fcntl.flock(held.enter_context(self._lane.open("ab")), fcntl.LOCK_EX)
            end_s = time.monotonic() + _SHORTEST_TURN_S
            try:
                yield
            finally:
                time.sleep(max(end_s - time.monotonic(), 0))


def _about(path: Path) -> Path:
    return path.with_suffix(".json")


def _write(path: Path, data: bytes) -> None:
    scratch = path.with_name(f".{os.getpid()}.part.{path.name}")
    try:
        scratch.write_bytes(data)
        scratch.replace(path)
    finally:
        with suppress(OSError):
            scratch.unlink()
