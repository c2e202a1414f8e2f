"""The words, cells and figures for the measured days behind an item."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from heliosynth._report.style import BLUE, Margins, new_figure
from heliosynth._report.works.items import OTHER_STATION, OWN_STATION, Cell, Picture

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# The headings of a Markov matrix.
STATES = [f"To {state}" for state in range(1, 11)]


@dataclass(frozen=True)
class Days:
    """A station's measured days in some years, as they serve for one of the author's places.

    Attributes:
        name: The station's name.
        years: Its first and last year, as text.
        is_own: The station is that place.
        place: The author's place; empty if the days stand for none.
    """

    name: str
    years: str
    is_own: bool
    place: str

    @classmethod
    def of(cls, row: Any, place: str | None = None) -> Self:
        """Read a row of a stored table of records. By default it serves for its own place."""
        place = row.place if place is None else place
        years = "–".join(dict.fromkeys(map(str, (row.first_year, row.last_year))))
        return cls(row.name, years, bool(place) and row.place == place, place)

    @property
    def basis(self) -> str:
        return OWN_STATION if self.is_own else OTHER_STATION

    @property
    def label(self) -> str:
        return f"{self.name}, {self.years}"

    @property
    def heading(self) -> str:
        stands_in = self.place and not self.is_own
        return f"{self.label} (in place of {self.place})" if stands_in else self.label

    @property
    def rests_on(self) -> str:
        measured = f"The days measured at {self.name} in {self.years}"
        if self.is_own:
            return (
                f"{measured}. The years and the sensor need not be the author's, so a difference "
                "from the print is not a failure."
            )
        if self.place:
            return (
                f"{measured}, in place of the author's at {self.place}, which the study lacks. "
                f"The result says nothing about {self.place}."
            )
        return f"{measured}."


def counted_cells(line: Any) -> list[Cell]:
    """Return a counted row of a Markov matrix: its frequencies and its number of transitions."""
    shares = [Cell(ours=getattr(line, f"p{state}"), decimals=3) for state in range(1, 11)]
    return [*shares, Cell(ours=line.transitions, decimals=0)]


def year_picture(days: Days, year: "pd.DataFrame", draw: Callable[[], "Figure"]) -> Picture:
    """Return a figure of one year of a record, named by that year alone."""
    shown = replace(days, years=f"{year.index[0]:%Y}")
    return Picture(shown.basis, shown.rests_on, draw, shown.heading)


def year_of_kt(year: "pd.DataFrame") -> "Figure":
    figure, axes = new_figure(height_in=3.0, margins=Margins())
    # A line alone would not show a day between two gaps.
    axes.plot(year.index.day_of_year, year["kt"], ".-", color=BLUE, lw=0.7, markersize=2)
    axes.set(xlabel="Day of the year", ylabel="Daily Kt", xlim=(0, 367), ylim=(0, 0.9))
    return figure
