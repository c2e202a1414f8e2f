"""Alvarez's worked examples and conventions, which need no station."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from heliosynth._report.works.items import PRINTED, Cell, Item, Table
from heliosynth._report.works.station_rows import Column, printed_part
from heliosynth.evaluation import WorkSources, printed_table
from heliosynth.quality import Code

# What each code means in Brazil's SONDA network, and in the thesis.
_MEANINGS = {
    Code.NIGHT: ("No test was run", "Night"),
    Code.IMPOSSIBLE: ("Suspect", "Suspect: beyond the physically possible limits"),
    Code.MISSING: ("The test could not be run", "Missing"),
    Code.GOOD: ("Good, or not suspect", "Good, or not suspect"),
    Code.RARE: ("", "Suspect: beyond the extremely rare limits"),
}


def _whole_number(printed: str, ours: int) -> Cell:
    return Cell(printed, ours, "reproduced" if int(printed) == ours else "differs")


def _chain(sources: WorkSources) -> list[Table]:
    matrix = printed_table("alvarez_chain", "3.1")
    columns = {state: Column(f"To {state}") for state in matrix}
    rows = [
        (str(state), [Cell(text, float(Fraction(text)), decimals=2) for text in texts])
        for state, texts in matrix.iterrows()
    ]
    rests_on = "Ours are the printed fractions as decimals."
    one_step = Table(PRINTED, rests_on, "From", [f"To {state}" for state in matrix], rows)
    three_steps = printed_part(
        sources,
        "Alvarez",
        "eq. 3.7",
        printed_table("alvarez_chain", "eq. 3.7"),
        columns,
        corner="From",
        rests_on="Ours is the third power of the printed matrix.",
    )
    return [
        replace(one_step, heading="One step"),
        replace(three_steps, heading="Three steps (eq. 3.7)"),
    ]


def _codes(sources: WorkSources) -> Table:
    rows = [
        (text, [*map(Cell.text, _MEANINGS[Code[name]]), _whole_number(text, int(Code[name]))])
        for name, text in printed_table("alvarez_codes")["code"].items()
    ]
    columns = ["Meaning in SONDA", "Meaning in the thesis", "Value of the column code"]
    return Table(PRINTED, "Ours are the codes of a validated record.", "Code", columns, rows)


def _classes(table: str, headings: dict[str, str], sources: WorkSources) -> Table:
    part = printed_part(
        sources,
        "Alvarez",
        table,
        printed_table("alvarez_classes", table),
        {name: Column(f"{heading} (kJ/m²)") for name, heading in headings.items()},
        corner="Class",
        rests_on="Ours are the PageRank filler's six classes from 0 to the printed 3,600 kJ/m².",
    )
    return replace(part, heading="")


def _periods(sources: WorkSources) -> Table:
    ours = sources.computed("periods").set_index(["period", "number"])
    rows = []
    for label, texts in printed_table("alvarez_periods", "A.1").iterrows():
        period, number = label.split()
        days = ours.loc[period, int(number)]
        cells = [_whole_number(text, int(days[name])) for name, text in texts.items()]
        rows.append((label.capitalize(), cells))
    rests_on = "Ours are the periods that the PageRank experiment uses."
    return Table(PRINTED, rests_on, "Period", ["First day", "Last day"], rows)


TABLE_3_1 = Item("Table 3.1", "Transition matrix of the example chain", _chain)
TABLE_4_3 = Item(
    "Table 4.3",
    "Validation codes",
    _codes,
    "The printed table has no row for code 29, which section 4.4.3 adds.",
)
TABLE_4_6 = Item(
    "Table 4.6",
    "An example of six irradiation classes",
    partial(_classes, "4.6", {"bottom": "Lower limit", "top": "Upper limit"}),
)
TABLE_4_7 = Item(
    "Table 4.7",
    "The three levels of each of those classes",
    partial(_classes, "4.7", {"bottom": "Level 1", "middle": "Level 2", "top": "Level 3"}),
)
TABLE_A_1 = Item(
    "Table A.1",
    "The days of each fortnight and week",
    _periods,
    "Days 29 to 31 belong to no fortnight or week.",
)
