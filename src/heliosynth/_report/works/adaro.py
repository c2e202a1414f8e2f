"""The figure and the matrix of Adaro and others, which the paper does not number."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._report.works.items import PRINTED, Cell, Comparison, Item, Picture, Table, Work
from heliosynth._report.works.records import STATES, Days, counted_cells, year_of_kt, year_picture
from heliosynth.evaluation import WorkSources, printed_table
from heliosynth.generators import method_title, published_library

_NAME, _PLACE, _CLASS = "Adaro and others", "Río Cuarto", 3
_LIMITS = ["Lowest Kt", "Highest Kt", "Width h of a state"]


def _year(sources: WorkSources) -> list[Picture]:
    pictures = []
    for days, rows in _by_station(sources, "year"):
        year = rows.set_index("date")
        pictures.append(year_picture(days, year, partial(year_of_kt, year)))
    return pictures


def _matrix(sources: WorkSources) -> list[Table]:
    comparison, rows = Comparison(sources, _NAME), []
    (used,) = filter(None, published_library("adaro").classes)
    printed = printed_table("adaro_matrix", "class 3")
    for (row, texts), shares in zip(printed.iterrows(), used.probabilities, strict=True):
        cells = [
            replace(comparison.cell("class 3", f"row {row}, column {state}", text), decimals=3)
            if share
            else Cell(text, share)
            for (state, text), share in zip(texts.items(), shares, strict=True)
        ]
        rows.append((str(row), cells))
    rests_on = "The printed matrix, and the one that heliosynth uses, with rows that sum to 1."
    in_text = printed_table("text_values", "class 3 limits")["value"]
    limits = [
        Cell(in_text["kt_min"], used.kt_min),
        Cell(in_text["kt_max"], used.kt_max),
        replace(comparison.cell("class 3", "state width", in_text["state_width"]), decimals=3),
    ]
    tables = [
        Table(PRINTED, rests_on, "From state", STATES, rows, f"{_PLACE}, class 3"),
        Table(PRINTED, "The printed range.", "Class", _LIMITS, [("3", limits)], "Its states"),
    ]
    with suppress(NotEnoughData):
        for days, library in _by_station(sources, "matrices"):
            tables += _counted(days, library)
    return tables


def _counted(days: Days, library: pd.DataFrame) -> list[Table]:
    """Return the matrix of class 3, or of the nearest class that has months, and all classes."""
    number = min(library["matrix"], key=lambda one: abs(one - _CLASS))
    lines = library[library["matrix"] == number].itertuples()
    rows = [(str(line.row), counted_cells(line)) for line in lines]
    rests_on = days.rests_on if number == _CLASS else f"{days.rests_on} No month fell in class 3."
    classes = [
        (
            f"{one.matrix} ({one.mean_kt_above:.2f} to {one.mean_kt_up_to:.2f})",
            [
                Cell(ours=one.months, decimals=0),
                *(Cell(ours=kt, decimals=3) for kt in (one.kt_min, one.kt_max)),
                Cell(ours=(one.kt_max - one.kt_min) / len(STATES), decimals=3),
            ],
        )
        for one in library.query("row == 1").itertuples()
    ]
    matrix = "From state", [*STATES, "Transitions"], rows, f"{days.label}, class {number}"
    states = "Class (monthly mean Kt)", ["Months", *_LIMITS], classes, f"{days.label}, all classes"
    return [Table(days.basis, rests_on, *matrix), Table(days.basis, days.rests_on, *states)]


def _by_station(sources: WorkSources, name: str) -> Iterator[tuple[Days, pd.DataFrame]]:
    table = sources.computed(name)
    for record in sources.computed("records").itertuples():
        yield Days.of(record, _PLACE), table[table["station"] == record.station]


WORK = Work(
    key="adaro",
    name=_NAME,
    title="A first study of synthetic irradiation series for Río Cuarto",
    citation="J. Adaro, D. Cesari, A. Lema and P. Galimberti, Universidad Nacional de Río Cuarto.",
    introduction=(
        "The paper counts a library of Markov transition matrices from five years of daily Kt at "
        "Río Cuarto, Argentina. It shows one year of Kt and one of the ten matrices, and numbers "
        "neither. The record is not printed, so five years of a measured station of this study "
        "take its place."
    ),
    methods={
        "MTM (Matriz de Transición de Markov)": (
            f"{method_title('adaro')} (adaro in a config): a Markov library from one station"
        )
    },
    items=[
        Item("Unnumbered figure", "The daily clearness index Kt over one year", _year),
        Item(
            "Unnumbered table",
            "The transition matrix of class 3",
            _matrix,
            "The paper does not give the edges of its ten classes. Ours are those of Aguiar and "
            "others, whom it follows. The counted rows are plain frequencies; the generator fills "
            "up a row with fewer than five transitions.",
        ),
    ],
)
