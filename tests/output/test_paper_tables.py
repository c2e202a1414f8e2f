"""Tables for a paper: their digits, and their LaTeX and CSV files."""

import csv
import math
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from heliosynth import InputError
from heliosynth._report.digits import column_cells
from heliosynth._report.latex import latex_number, latex_text
from heliosynth._report.paper_tables import TextTable, write_csv, write_latex
from heliosynth.output import write_paper_table, write_table

NAMES = [r"\input{/etc/hostname}", "50% & $5 #1 a_b", "[x] ^^5c ~", "*a--b", "(São) <χ²>", "a\n\nb"]


@pytest.mark.parametrize(
    ("values", "name", "has_unit", "expected"),
    [
        ([3498.73, 82.46, None], "array_wp", True, "3499|82|"),
        ([35.2713, -0.04, math.nan], "error_pct", True, "35.3|0.0|"),
        ([0.52349, 0.4, -1e-17], "kt", False, "0.523|0.400|0.000"),
        ([2.0071, 11.38], "a", False, "2.01|11.38"),
        ([1013.24, 1013.61], "pressure_hpa", True, "1013.2|1013.6"),
        ([0.05, 0.025, 0.001], "llp", False, "0.050|0.025|0.001"),
        ([3.0, 8.0, math.inf], "cb", False, "3|8|inf"),
        ([5312.7, 0.52349], "value", False, "5313|0.5235"),
        ([0.0712, 1.946e-20], "ks_p", False, "0.071|1.9e-20"),
        ([2034.56, 2034.91, 5100.0], "aic", False, "2034.6|2034.9|5100.0"),
        ([-30.0536], "latitude", True, "-30.05"),
        ([2020, None], "year", False, "2020|"),
        ([True, False], "chosen", False, "yes|no"),
    ],
)
def test_digits(values, name, has_unit, expected):
    assert "|".join(column_cells(values, name, has_unit)) == expected


def test_a_cell_is_never_further_off_than_half_a_per_cent_of_the_largest():
    rng = np.random.default_rng(0)
    for _ in range(300):
        values = rng.normal(size=5) * 10.0 ** rng.uniform(-6, 10) * 10.0 ** rng.uniform(-3, 0, 5)
        cells = column_cells(values.tolist(), has_unit=bool(rng.integers(2)))
        assert np.abs(np.array(cells, float) - values).max() <= 0.005 * np.abs(values).max()


def test_text_and_numbers_as_latex():
    assert latex_text(NAMES[0]) == r"\textbackslash{}input\{/etc/hostname\}"
    assert latex_text(NAMES[1]) == r"50\% \& \$5 \#1 a\_b"
    assert latex_text("λ (W/m²) ≥ 5 %") == r"$\lambda$ (W/m\textsuperscript{2}) $\geq$ 5~\%"
    cells = ["-0.36", "1.9e-20", "-inf", "2020-01"]
    expected = ["$-$0.36", r"$1.9\times10^{-20}$", r"$-$$\infty$", "2020-01"]
    assert list(map(latex_number, cells)) == expected


def test_csv_has_headings_rounded_numbers_and_no_formula(tmp_path):
    names = ["=1+1", "-2+3", "@SUM(A1)", " +x", 'São, "a"\nb']
    table = {"name": names, "method": ["mtm3"] * 5, "ghi_wh_m2": [-12.345, 1234.56, 1, 2, None]}
    write_table(pd.DataFrame(table), tmp_path / "table.parquet")
    write_paper_table(tmp_path / "table.parquet", tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as stream:
        head, *rows = csv.reader(stream)
    assert head == ["Name", "Method", "GHI (Wh/m²)"]
    assert rows[0] == ["'=1+1", "MTM-3 (Aguiar)", "-12"]
    assert [row[0] for row in rows[1:]] == ["'-2+3", "'@SUM(A1)", "' +x", names[4]]
    assert [row[2] for row in rows[1:]] == ["1235", "1", "2", ""]
    write_csv(TextTable(["=A1"], [], [False]), tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text("utf-8-sig") == "'=A1\n"


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"End its name in \.tex or \.csv"):
        write_paper_table(tmp_path / "table.parquet", tmp_path / "table.docx")


def numbered(rows, columns):
    """A table in which every cell is another number."""
    cells = [[f"Row{r}", *(f"{r}{c:03d}.5" for c in range(columns))] for r in range(1, rows + 1)]
    headings = ["Name", *(f"Energy not served {c} (kWh/m²)" for c in range(columns))]
    return TextTable(headings, cells, [False] + [True] * columns)


def test_a_wide_table_repeats_its_names_and_a_long_one_runs_over_pages(tmp_path):
    write_latex(numbered(3, 20), tmp_path / "wide.tex")
    write_latex(numbered(100, 2), tmp_path / "long.tex")
    wide, long = ((tmp_path / f"{name}.tex").read_text("utf-8") for name in ("wide", "long"))
    assert wide.count("Row2 &") == wide.count(r"\toprule") > 1
    assert re.findall(r"\b2\d{3}\.5", wide) == list(numbered(3, 20).rows[1][1:])
    assert ("longtable" in wide, r"\begin{longtable}" in long) == (False, True)


def test_latex_says_when_pdflatex_lacks_letters(tmp_path):
    for name, lacks in [("São χ² – 5 °C", False), ("北京", True)]:
        write_latex(numbered(1, 1), tmp_path / "table.tex", name)
        assert ("XeLaTeX" in (tmp_path / "table.tex").read_text("utf-8")) == lacks


def test_pdflatex_prints_every_cell_within_the_page(tmp_path):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is not on the PATH")
    prose = "A reason with a path/that/is/rather/long and a name_with_underscores in it. " * 3
    text = TextTable(["[Name]", "Why"], [[name, prose] for name in NAMES], [False] * 2, NAMES)
    tables = {"wide": numbered(3, 20), "long": numbered(120, 9), "text": text}
    tables["empty"] = numbered(0, 2)
    for name, table in tables.items():
        write_latex(table, tmp_path / f"{name}.tex", " ".join(NAMES))
    inputs = "".join(rf"\input{{{name}}}\clearpage" for name in tables)
    document = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "all.tex").write_text(rf"{document}{inputs}\end{{document}}")
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "errors": "replace"}
    done = subprocess.run(["pdflatex", "-halt-on-error", "all"], input="", check=False, **options)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    printed = subprocess.run(["pdftotext", "all.pdf", "-"], check=True, **options).stdout
    assert {cell for row in tables["long"].rows for cell in row} <= set(printed.split())
    assert all(words in printed for words in (NAMES[0], "50% & $5 #1", "a--b", "[x]"))
