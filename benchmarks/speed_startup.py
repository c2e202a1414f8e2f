"""The command line's start-up, against that of pandas."""

import subprocess
import sys

from harness import Case, Task


def python(*arguments: str) -> Task:
    return lambda: subprocess.run([sys.executable, *arguments], capture_output=True, check=True)


CASES = [
    Case(
        "`heliosynth --help`, whole process",
        work=lambda _: python("-m", "heliosynth", "--help"),
        reference=lambda _: python("-c", "import pandas"),
        reference_name="importing pandas",
        target=1.0,
        scales=False,
    )
]
