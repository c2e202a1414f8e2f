"""How far a pinned value may move: the shipped tolerances, and a study's own."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import Field, field_validator

from heliosynth import InputError
from heliosynth._bundle import bundled
from heliosynth._settings import Settings
from heliosynth._workflow.config import TextLoader, yaml_problem
from heliosynth._workflow.pins.extract import DIGITS
from heliosynth._workflow.typed import parse_settings
from heliosynth.readers import read_text

TOLERANCES_FILE = "tolerances.yaml"
# Two values that are almost equal may be rounded to neighbouring last digits.
_LEAST_RELATIVE = 1.5 * 10.0 ** (1 - DIGITS)


class Rule(Settings):
    """An entry of ``tolerances.yaml``. What it does not set stays as earlier entries set it."""

    tables: list[str] = Field(min_length=1)
    """Shell patterns of paths inside the results folder."""
    columns: list[str] = []
    """Shell patterns of columns; all columns by default."""
    rows: list[str] = []
    """Shell patterns of the rows of a whole table, as ``check`` names them; all by default."""
    relative: float | None = Field(None, ge=0, lt=1)
    """The allowed change as a share of the value."""
    absolute: float | None = Field(None, ge=0)
    """A further allowed change, in the value's unit."""
    ignore: bool | None = None
    """Do not compare these tables, columns or rows."""
    whole: bool | None = None
    """Store every cell of these tables, however long they are."""

    @field_validator("tables", "columns", "rows", mode="before")
    @classmethod
    def _listed(cls, patterns: Any) -> Any:
        return [patterns] if isinstance(patterns, str) else patterns


class Tolerances:
    """The shipped rules, followed by a study's own. The last rule that matches wins."""

    def __init__(self, own: Sequence[Rule] = (), source: Path | None = None) -> None:
        self._own, self._source = list(own), source
        self._rules = [*_shipped_rules(), *own]
        self._by_file: dict[str, list[Rule]] = {}

    @classmethod
    def load(cls, path: Path) -> "Tolerances":
        """Read a study's rules, if it has the file."""
        return cls(_read_rules(path), path) if path.exists() else cls()

    def of(self, file: str, row: str, column: str) -> tuple[float, float]:
        """Return the relative and the absolute tolerance of a value."""
        relative = max(self._setting("relative", file, row, column), _LEAST_RELATIVE)
        return relative, self._setting("absolute", file, row, column)

    def ignores(self, file: str, row: str = "", column: str = "") -> bool:
        return bool(self._setting("ignore", file, row, column))

    def wants_whole(self, file: str) -> bool:
        return bool(self._setting("whole", file, "", ""))

    def idle_patterns(self, files: Sequence[str]) -> list[str]:
        """Return a message for each of the study's own patterns that matches no file."""
        return [
            f"{self._source}: '{pattern}' matches no result. Write a path inside the results "
            "folder with its ending, such as stations/*/size/design.parquet."
            for rule in self._own
            for pattern in rule.tables
            if not any(matches(file, [pattern]) for file in files)
        ]

    def _setting(self, name: str, file: str, row: str, column: str) -> Any:
        if file not in self._by_file:
            self._by_file[file] = [rule for rule in self._rules if matches(file, rule.tables)]
        for rule in reversed(self._by_file[file]):
            parts = ((row, rule.rows), (column, rule.columns))
            applies = all(not wanted or (part and matches(part, wanted)) for part, wanted in parts)
            if applies and getattr(rule, name) is not None:
                return getattr(rule, name)
        return None


def matches(name: str, patterns: Sequence[str]) -> bool:
    """Say whether a name fits a shell pattern, or lies in a folder that does."""
    return any(fnmatchcase(name, p) or fnmatchcase(name, f"{p.rstrip('/')}/*") for p in patterns)


@cache
def _shipped_rules() -> list[Rule]:
    return _read_rules(bundled("workflow") / TOLERANCES_FILE)


def _read_rules(path: Path) -> list[Rule]:
    cure = "Write a list of entries such as `- {tables: 'stations/*/size/*', relative: 0.001}`."
    try:
        entries = yaml.load(read_text(path), TextLoader) or []
    except yaml.YAMLError as error:
        raise InputError(
            f"{yaml_problem(path, error)} {cure} A pattern that begins with * needs quotes."
        ) from None
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"{path} is not a list of tolerances. {cure}")
    return [
        parse_settings(Rule, entry, f"{path}, entry {number}")
        for number, entry in enumerate(entries, start=1)
    ]
