"""A table of printed values and ours, as text for a page, a LaTeX file and a CSV file."""

from collections.abc import Sequence
from typing import Any

from heliosynth._report.paper_tables import TextTable
from heliosynth._report.works.items import Cell, Table

_PRINTED, _OURS = "printed", "ours"
_NEEDS_DATA = "needs data"
_CHECKS = {
    "method": "Results of a method, with a tolerance of at most 10 %",
    "wide": "Results of a method, with a wider tolerance",
    "arithmetic": "Arithmetic on printed numbers",
    "print": "Checks of the print against itself",
}


def page_table(table: Table) -> dict[str, Any]:
    """Return the table as values that JSON can hold. A cell refers to its reason by a number."""
    reasons = _numbered_reasons(table)
    return {
        "corner": table.corner,
        "columns": list(table.columns),
        "rows": [
            {
                "label": label,
                "lines": _lines(cells),
                "cells": [_page_cell(cell, reasons) for cell in cells],
            }
            for label, cells in table.rows
        ],
        "has_printed": _has_printed(table),
        "reasons": list(reasons),
        "remarks": _remarks(table),
    }


def latex_table(table: Table) -> TextTable:
    """Return the table with a line for the printed values of each row and one for ours."""
    reasons, labelled, rows = _numbered_reasons(table), _has_printed(table), []
    for label, cells in table.rows:
        lines = _lines(cells)
        for line in lines:
            texts = [_line_text(cell, line, lines, reasons) for cell in cells]
            keys = [label if line == lines[0] else "", line]
            rows.append([*keys[: 2 if labelled else 1], *texts])
    keys = [table.corner, "Value"] if labelled else [table.corner]
    return TextTable(
        headings=[*keys, *table.columns],
        rows=rows,
        numeric=[False] * len(keys) + [not _is_plain(cells) for cells in _by_column(table)],
        notes=[*(f"[{number}] {reason}" for reason, number in reasons.items()), *_remarks(table)],
        key_columns=len(keys),
    )


def csv_table(table: Table) -> TextTable:
    """Return the table with a column each for the printed values, ours and the reasons."""
    columns = [(table.corner, False, [label for label, _ in table.rows])]
    for heading, cells in zip(table.columns, _by_column(table), strict=True):
        printed, ours = [cell.printed for cell in cells], [cell.ours_text for cell in cells]
        if any(printed):
            columns.append((f"{heading}, {_PRINTED}", True, printed))
            columns += [(f"{heading}, {_OURS}", True, ours)] if any(ours) else []
        else:
            columns.append((heading, not _is_plain(cells), ours))
        if any(reasons := list(map(_difference, cells))):
            columns.append((f"{heading}, reason", False, reasons))
    headings, numeric, texts = zip(*columns, strict=True)
    rows = [list(row) for row in zip(*texts, strict=True)]
    return TextTable(headings=list(headings), rows=rows, numeric=list(numeric))


def _by_column(table: Table) -> list[list[Cell]]:
    return [[cells[place] for _, cells in table.rows] for place in range(len(table.columns))]


def _has_printed(table: Table) -> bool:
    return any(cell.printed for cell in _cells(table))


def _is_plain(cells: list[Cell]) -> bool:
    return all(cell.plain or not (cell.printed or cell.ours_text) for cell in cells)


def _lines(cells: Sequence[Cell]) -> list[str]:
    """Return which of the two lines a row has."""
    printed = any(cell.printed for cell in cells)
    ours = any(cell.ours_text and not cell.plain for cell in cells)
    return [_PRINTED, _OURS] if printed and ours else [_PRINTED if printed else _OURS]


def _cells(table: Table) -> list[Cell]:
    return [cell for _, cells in table.rows for cell in cells]


def _difference(cell: Cell) -> str:
    """Return the reason to show at a cell. A lack of data is stated once, under the table."""
    return "" if cell.status == _NEEDS_DATA else cell.reason


def _remarks(table: Table) -> list[str]:
    """Count the compared cells by the strength of their check, and say what the others lack."""
    cells, remarks = _cells(table), []
    for check, words in _CHECKS.items():
        if statuses := [cell.status for cell in cells if cell.check == check]:
            remarks.append(f"{words}: {statuses.count('reproduced')} of {len(statuses)} agree.")
    lacks = dict.fromkeys(cell.reason for cell in cells if cell.status == _NEEDS_DATA)
    return remarks + [f"Cells without a value of ours: {lack}" for lack in lacks if lack]


def _numbered_reasons(table: Table) -> dict[str, int]:
    reasons = dict.fromkeys(filter(None, map(_difference, _cells(table))))
    return {reason: number for number, reason in enumerate(reasons, start=1)}


def _page_cell(cell: Cell, reasons: dict[str, int]) -> dict[str, Any]:
    """Leave out what is empty, because Annex II alone has 7,000 cells."""
    fields = {
        "plain" if cell.plain else "ours": cell.ours_text,
        "printed": cell.printed,
        "status": cell.status,
        "tolerance": "" if cell.tolerance is None else f"{cell.tolerance:.2g}",
        "wide": cell.check == "wide",
        "reason": reasons.get(_difference(cell)),
    }
    return {name: value for name, value in fields.items() if value}


def _line_text(cell: Cell, line: str, lines: list[str], reasons: dict[str, int]) -> str:
    if cell.plain:
        text = cell.ours_text if line == lines[0] else ""
    else:
        text = cell.printed if line == _PRINTED else cell.ours_text
    marked = _difference(cell) and line == lines[-1]
    return f"{text} [{reasons[cell.reason]}]".strip() if marked else text
