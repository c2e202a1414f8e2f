"""Progress of long work, on standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")
_QUIET_S = 3.0


def track(items: Iterable[_Item], description: str, total: int) -> Iterator[_Item]:
    """Yield the items and say how far the work is, once it has proved slow.

    A terminal gets one line that is rewritten; a log gets a line every few seconds.
    """
    terminal = sys.stderr.isatty()
    due = time.monotonic() + _QUIET_S
    shown = False
    for done, item in enumerate(items):
        if time.monotonic() >= due:
            line = f"{description}: {100 * done // max(total, 1)} %"
            print(line, end="\r" if terminal else "\n", file=sys.stderr, flush=True)
            due = time.monotonic() + (0.2 if terminal else _QUIET_S)
            shown = True
        yield item
    if shown:
        print(f"{description}: done", file=sys.stderr)
