"""The command line's start-up, against that of pandas."""

from harness import Case, python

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
