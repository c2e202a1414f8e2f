"""A table of printed values and ours, as a page, a LaTeX file and a CSV file show it."""

import math

import pytest

from heliosynth._report.works.items import PRINTED, Cell, Table
from heliosynth._report.works.layout import csv_table, latex_table, page_table

LACK = Cell("0.3", math.nan, "needs data", "Needs his days.")
TABLE = Table(
    PRINTED,
    "The print.",
    "Row",
    ["A", "B"],
    [
        ("one", [Cell("0.10", 0.2, "differs", "A misprint.", check="method"), LACK]),
        ("two", [Cell("5", 5.2, "reproduced", check="wide"), Cell(ours=1.23456)]),
        ("three", [Cell("7"), LACK]),
    ],
)


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (Cell("0.470", 0.48), "0.480"),
        (Cell("1.07e-3", 0.002), "0.00200"),
        (Cell("0.0", -0.01), "0.0"),
        (Cell("1/4", 0.25), "0.25"),
        (Cell(ours=12345.6), "12346"),
        (Cell("3", 2.55, decimals=2), "2.55"),
        (Cell("3", math.nan), ""),
    ],
)
def test_our_value_has_the_printed_digits(cell, text):
    assert cell.ours_text == text


def test_latex_sets_ours_under_the_printed_value_with_the_reason():
    table = latex_table(TABLE)
    assert table.headings == ["Row", "Value", "A", "B"]
    assert table.rows == [
        ["one", "printed", "0.10", "0.3"],
        ["", "ours", "0.20 [1]", ""],
        ["two", "printed", "5", ""],
        ["", "ours", "5", "1.235"],
        ["three", "printed", "7", "0.3"],
    ]
    assert table.notes[0] == "[1] A misprint."


def test_csv_has_a_column_each_for_the_printed_value_ours_and_the_reason():
    table = csv_table(TABLE)
    assert table.headings == ["Row", "A, printed", "A, ours", "A, reason", "B, printed", "B, ours"]
    assert table.rows[0] == ["one", "0.10", "0.20", "A misprint.", "0.3", ""]


def test_a_page_counts_wide_tolerances_apart_and_states_a_lack_once():
    narrow, wide, lack = page_table(TABLE)["remarks"]
    assert narrow.endswith("at most 10 %: 0 of 1 agree.")
    assert wide.endswith("wider tolerance: 1 of 1 agree.")
    assert lack.endswith("Needs his days.")
