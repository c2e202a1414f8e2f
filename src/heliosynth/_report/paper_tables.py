"""A table of finished text as LaTeX and as CSV, ready for a paper."""

import csv
import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from heliosynth._report.latex import latex_number, latex_text, needs_unicode_engine
from heliosynth.output import write_text


class _Style(NamedTuple):
    """A size of type. Widths are counted in digits, for the text of LaTeX's article class."""

    commands: str
    line: int
    between_columns: float


_USUAL = _Style(r"\footnotesize\setlength{\tabcolsep}{4pt}", 80, 2)
_COMPACT = _Style(r"\scriptsize\setlength{\tabcolsep}{2.5pt}", 85, 1.3)
_LONGEST_CELL = 34
_SHORTEST_HEADING_LINE = 9
_MOST_LINES_IN_A_FLOAT = 42
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
_UNICODE_NOTE = (
    "% pdfLaTeX cannot set some of these letters. Use XeLaTeX or LuaLaTeX, with a font that has "
    "them."
)


@dataclass(frozen=True)
class TextTable:
    """A table whose cells are already text.

    Attributes:
        headings: Of the columns, with their units.
        rows: The cells.
        numeric: Whether each column holds numbers.
        notes: Lines to print below the table.
        key_columns: How many of the first columns name a row. Each block of a wide table has them.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    notes: Sequence[str] = ()
    key_columns: int = 1


@dataclass(frozen=True)
class _Column:
    heading: str
    cells: list[str]
    alignment: str
    width: float
    # The lines that each cell takes, and those of the heading.
    lines: list[int]
    heading_lines: int


def write_csv(table: TextTable, path: Path) -> None:
    """Write a table as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_row, [table.headings, *table.rows]))
    # Without the byte order mark, Excel misreads accents and units.
    write_text(path, f"\N{BYTE ORDER MARK}{text.getvalue()}")


def _csv_row(cells: Sequence[str]) -> list[str]:
    return [f"'{x}" if _FORMULA.match(x) and not _NUMBER.fullmatch(x) else x for x in cells]


def write_latex(table: TextTable, path: Path, caption: str = "") -> None:
    r"""Write a table for ``\input``, with the label ``tab:`` and the file's name.

    A table that is wider than the page is set in smaller type, or split into blocks of columns.
    One that is longer than the page is a ``longtable``.
    """
    columns = [_column(table, index) for index in range(len(table.headings))]
    layouts = {style: _blocks(columns, table.key_columns, style) for style in (_USUAL, _COMPACT)}
    style, blocks = min(layouts.items(), key=lambda layout: len(layout[1]))
    label = re.sub(r"[^\w.-]", "-", path.stem, flags=re.ASCII)
    title = rf"\caption{{{latex_text(caption)}}}\label{{tab:{label}}}"
    notes = [rf"\par\smallskip\noindent {latex_text(note)}" for note in table.notes]
    height = sum(map(_height, blocks)) + sum(len(note) // style.line + 2 for note in table.notes)
    is_long = height > _MOST_LINES_IN_A_FLOAT
    source = "\n".join((_long_table if is_long else _floating_table)(blocks, title, notes, style))
    remarks = [rf"% Needs \usepackage{{booktabs{',longtable' if is_long else ''}}}."]
    if needs_unicode_engine(source):
        remarks.append(_UNICODE_NOTE)
    write_text(path, "\n".join([*remarks, source, ""]))


def _column(table: TextTable, index: int) -> _Column:
    texts, numeric = [row[index] for row in table.rows], table.numeric[index]
    # Tables repeat their cells, so each different one is measured and escaped once.
    widths = {text: _width(text) for text in set(texts)}
    escaped = {text: (latex_number if numeric else latex_text)(text) for text in widths}
    width, side = max(widths.values(), default=0), "r" if numeric else "l"
    is_prose = width > _LONGEST_CELL
    width = min(width, _LONGEST_CELL)
    if is_prose:
        escaped = {text: _as_paragraph(source) for text, source in escaped.items()}
    heading = textwrap.wrap(
        table.headings[index], max(int(width), _SHORTEST_HEADING_LINE), break_long_words=False
    )
    stacked = r"\\".join(map(latex_text, heading))
    if heading[1:]:
        stacked = rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"
    return _Column(
        heading=stacked,
        cells=[escaped[text] for text in texts],
        alignment=f"p{{{_LONGEST_CELL / 2:g}em}}" if is_prose else side,
        width=max([width, *map(_width, heading)]),
        lines=[int(1.1 * widths[text] // width) + 1 if is_prose else 1 for text in texts],
        heading_lines=len(heading),
    )


def _as_paragraph(source: str) -> str:
    """Set a cell ragged right, and let long paths and names break."""
    breakable = re.sub(r"(/|\\_)", r"\1\\allowbreak{}", source)
    return rf"{{\raggedright {breakable}\strut\par}}\vspace{{-\baselineskip}}" if source else ""


def _width(text: str) -> float:
    """Estimate the width of text in digits. Capitals and Chinese characters are wider."""
    if _NUMBER.fullmatch(text):
        return len(text) + (4 if "e" in text else 0.5 if text[0] == "-" else 0)
    return sum(
        2 if sign >= "\u2e80" else 1.5 if sign.isupper() or sign in "mw%" else 1 for sign in text
    )


def _blocks(columns: list[_Column], key_columns: int, style: _Style) -> list[list[_Column]]:
    """Return the fewest groups of columns that fit on a line, each after the key's columns."""

    def width(block: list[_Column]) -> float:
        return sum(column.width for column in block) + style.between_columns * (len(block) - 1)

    keys = columns[:key_columns]
    while keys[1:] and width(keys) > 0.55 * style.line:
        keys.pop()

    def split(line: int) -> list[list[_Column]]:
        blocks = [list(keys)]
        for column in columns[len(keys) :]:
            if width([*blocks[-1], column]) > line and len(blocks[-1]) > len(keys):
                blocks.append(list(keys))
            blocks[-1].append(column)
        return blocks

    # The shortest line that needs no further block leaves no single column for the last one.
    blocks, line = split(style.line), style.line
    while blocks[1:] and line > 0 and len(narrower := split(line := line - 1)) == len(blocks):
        blocks = narrower
    return blocks


def _height(block: list[_Column]) -> int:
    rows = zip(*(column.lines for column in block), strict=True)
    return sum(map(max, rows)) + max(column.heading_lines for column in block) + 2


def _alignments(block: list[_Column]) -> str:
    return f"@{{}}{''.join(column.alignment for column in block)}@{{}}"


def _head(block: list[_Column]) -> list[str]:
    return [r"\toprule", " & ".join(column.heading for column in block) + r" \\", r"\midrule"]


def _body(block: list[_Column]) -> list[str]:
    rows = zip(*(column.cells for column in block), strict=True)
    # booktabs would read a bracket at the start of the first row as an option of its rule.
    return [("{}" if row[0].startswith("(") else "") + " & ".join(row) + r" \\" for row in rows]


def _floating_table(
    blocks: list[list[_Column]], title: str, notes: list[str], style: _Style
) -> Iterator[str]:
    yield from (r"\begin{table}[htbp]", r"\centering", title, r"\smallskip")
    yield style.commands
    for number, block in enumerate(blocks):
        if number:
            yield r"\par\medskip"
        yield rf"\begin{{tabular}}{{{_alignments(block)}}}"
        yield from (*_head(block), *_body(block), r"\bottomrule", r"\end{tabular}")
    if notes:
        yield from (r"\par\raggedright", *notes)
    yield r"\end{table}"


def _long_table(
    blocks: list[list[_Column]], title: str, notes: list[str], style: _Style
) -> Iterator[str]:
    yield rf"\begingroup{style.commands}"
    for number, block in enumerate(blocks):
        if number:
            # Each longtable takes a number, and the blocks are one table.
            yield r"\addtocounter{table}{-1}"
        yield rf"\begin{{longtable}}{{{_alignments(block)}}}"
        yield r"\caption[]{(further columns)} \\" if number else rf"{title} \\"
        yield from (*_head(block), r"\endfirsthead", *_head(block), r"\endhead")
        yield from (r"\bottomrule", r"\endfoot", *_body(block), r"\end{longtable}")
    yield from (*notes, r"\par\endgroup")
