"""A limit on the whole time of a transfer.

The timeout of ``requests`` limits only each silence, so a server that sends a byte now and then
could hold a study for ever.
"""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextvars import copy_context
from typing import TypeVar

_TIMEOUTS = 10
# A large file on a slow line gets the time that it needs at this rate.
_SLOWEST_BYTES_S = 10_000
_Result = TypeVar("_Result")


class Overdue(Exception):
    """The transfer has passed its deadline."""


class Deadline:
    """Ten times the timeout from now, and a second more for every 10 kB that have arrived."""

    def __init__(self, timeout_s: float) -> None:
        self.timeout_s = timeout_s
        self._start_s = time.monotonic()
        self._allowed_s = _TIMEOUTS * timeout_s
        self._missed = False

    def run(self, transfer: Callable[[], _Result]) -> _Result:
        """Return what a transfer gives, or raise ``Overdue`` even while it waits for the server."""
        outcome: Future[_Result] = Future()

        def work() -> None:
            try:
                outcome.set_result(transfer())
            except BaseException as error:
                outcome.set_exception(error)

        # An executor's thread would keep the program from ending.
        threading.Thread(target=copy_context().run, args=[work], daemon=True).start()
        try:
            while not outcome.done():
                if (left_s := self._start_s + self._allowed_s - time.monotonic()) <= 0:
                    raise Overdue(f"its deadline of {self._allowed_s:,.0f} s")
                wait([outcome], left_s)
        finally:
            self._missed = not outcome.done()
        return outcome.result()

    def check(self) -> None:
        """Stop a transfer that was given up, before it writes anything more."""
        if self._missed:
            raise Overdue

    def counted(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        """Yield a reply's pieces, each of which moves the deadline."""
        for piece in pieces:
            self.check()
            self._allowed_s += len(piece) / _SLOWEST_BYTES_S
            yield piece
