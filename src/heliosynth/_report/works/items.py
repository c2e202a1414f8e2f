"""The parts from which a work's module describes its tables and figures."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heliosynth.evaluation import WorkSources, WorkStation
from heliosynth.output import StageTables

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# What a table or figure that is built rests on.
PRINTED = "printed inputs"
OWN_STATION = "author's station"
OTHER_STATION = "another station"
# What an item is that holds no result of the work, and so has no file.
PHOTOGRAPH = "photograph"
SKETCH = "sketch"
LITERATURE_TABLE = "literature table"
LITERATURE_FIGURE = "literature figure"
# The study has no station that allows the item.
NOT_BUILT = "not built"

_SIGNIFICANT_DIGITS = 4


@dataclass(frozen=True)
class Cell:
    """A cell of a table, with the printed value, ours, or both.

    Attributes:
        printed: The printed text.
        ours: Our value.
        status: "reproduced", "differs" or "needs data", if the two values were compared.
        reason: Why they differ, or why we have no value.
        decimals: Those of our value; by default as many as the printed value has.
        tolerance: How far apart the two values may be.
        check: How strong the comparison is: "method", "wide", "arithmetic" or "print".
        plain: The entry is a label or a unit, and neither a printed value nor ours.
    """

    printed: str = ""
    ours: float | str | None = None
    status: str = ""
    reason: str = ""
    decimals: int | None = None
    tolerance: float | None = None
    check: str = ""
    plain: bool = False

    @classmethod
    def text(cls, text: str) -> "Cell":
        return cls(ours=text, plain=True)

    @property
    def ours_text(self) -> str:
        if self.ours is None or isinstance(self.ours, str):
            return self.ours or ""
        if not math.isfinite(self.ours):
            return ""
        decimals = decimals_of(self.printed) if self.decimals is None else self.decimals
        if decimals is not None:
            return f"{self.ours:z.{decimals}f}"
        if abs(self.ours) >= 10 ** (_SIGNIFICANT_DIGITS - 1):
            return f"{self.ours:.0f}"
        return f"{self.ours:z.{_SIGNIFICANT_DIGITS}g}"


@dataclass(frozen=True)
class Table:
    """A table of an item, in the printed rows and columns.

    Attributes:
        basis: ``PRINTED``, ``OWN_STATION`` or ``OTHER_STATION``.
        rests_on: A sentence that names the inputs, or the station and its years.
        corner: The heading of the rows' labels.
        columns: The headings of the other columns, with their units.
        rows: Each row's label, and its cell in each column.
        heading: What tells this table from the item's other parts.
    """

    basis: str
    rests_on: str
    corner: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Cell]]]
    heading: str = ""


@dataclass(frozen=True)
class Picture:
    """A figure of an item.

    Attributes:
        basis: As for ``Table``.
        rests_on: As for ``Table``.
        draw: Draws the figure.
        heading: The figure's title. It names the data, so that a copy of the file does too.
        stored: Instead of ``draw``, the PNG file of a figure that a stage has drawn.
        shared: A name that several items give to the same figure, which is then drawn once.
        subject: Names the data in the file's name, if there is no ``heading``.
    """

    basis: str
    rests_on: str
    draw: Callable[[], "Figure"] | None = None
    heading: str = ""
    stored: Path | None = None
    shared: str = ""
    subject: str = ""


Part = Table | Picture


@dataclass(frozen=True)
class Item:
    """A table or figure of a work.

    Attributes:
        label: Its number in the work, such as "Table 5.3".
        title: Our English title.
        build: Returns its parts, or raises ``NotEnoughData``.
        note: What else a reader should know, such as a misprint.
        listed_as: Instead of ``build``, what kind of item it is; see ``listed``.
    """

    label: str
    title: str
    build: Callable[[WorkSources], Part | Sequence[Part]] | None
    note: str = ""
    listed_as: str = ""

    @property
    def anchor(self) -> str:
        """The item's name in links, such as "table-5-3"."""
        return re.sub(r"[^a-z0-9]+", "-", self.label.lower()).strip("-")


@dataclass(frozen=True)
class Work:
    """One of the five works.

    Attributes:
        key: Its name in paths and config keys.
        name: Its name in tables.
        title: Our English title.
        citation: Its authors and where it appeared.
        introduction: A paragraph that opens its page.
        methods: Our name for each of its methods, by its own name.
        items: Its tables and figures, in its own order.
    """

    key: str
    name: str
    title: str
    citation: str
    introduction: str
    methods: Mapping[str, str]
    items: Sequence[Item]


def listed(label: str, title: str, kind: str, note: str = "") -> Item:
    """Return an item that holds no result, such as a ``PHOTOGRAPH`` or a ``SKETCH``."""
    return Item(label, title, None, note, kind)


def basis_of(station: WorkStation) -> str:
    return OWN_STATION if station.place else OTHER_STATION


def stored_figure(tables: StageTables, name: str) -> Path:
    """Return the PNG file of a figure of one of the study's own stages."""
    return next(iter(tables.paths.values())).with_name(f"{name}.png")


class Comparison:
    """One work's cells of the ``published`` stage."""

    def __init__(self, sources: WorkSources, work: str) -> None:
        self._rows = _compared_rows(sources.stage("published"), work)

    def cell(self, table: str, name: str, printed: str) -> Cell:
        """Return a printed cell with our value; only its text if it was not compared."""
        row = self._rows.get((table, name))
        if row is None:
            return Cell(printed)
        tolerance = row.tolerance if math.isfinite(row.tolerance) else None
        return Cell(printed, row.ours, row.status, row.reason, tolerance=tolerance, check=row.check)

    def table(
        self,
        table: str,
        printed: "pd.DataFrame",
        *,
        columns: Mapping[str, str],
        corner: str,
        rests_on: str,
        heading: str = "",
    ) -> Table:
        """Return a printed table whose cells the comparison names "ROW, COLUMN"."""
        rows = [
            (str(row), [self.cell(table, f"{row}, {name}", texts[name]) for name in columns])
            for row, texts in printed.iterrows()
        ]
        return Table(PRINTED, rests_on, corner, list(columns.values()), rows, heading)


@lru_cache(maxsize=1)
def _compared_rows(published: StageTables, work: str) -> dict[tuple[str, str], Any]:
    table = published.table("comparison")
    return {(row.table, row.cell): row for row in table[table["work"] == work].itertuples()}


def decimals_of(printed: str) -> int | None:
    """Return the decimals of a printed number, or None for any other text."""
    try:
        exponent = Decimal(printed).as_tuple().exponent
    except InvalidOperation:
        return None
    return max(0, -exponent) if isinstance(exponent, int) else None
