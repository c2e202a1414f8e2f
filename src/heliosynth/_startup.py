"""Make a short-lived process start and end quickly."""

import atexit
import gc


def relax_garbage_collector() -> None:
    """Collect cycles rarely, and not at exit.

    Importing the scientific libraries makes a million objects and no garbage. Searching them again
    and again takes over a third of a small job's time.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
