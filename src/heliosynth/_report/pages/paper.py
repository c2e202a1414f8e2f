"""The files for a paper: each table as LaTeX and CSV, and each figure as PDF, SVG and PNG."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow.parquet as pq

from heliosynth import InputError
from heliosynth._report.figures import save_figure, stage_figures
from heliosynth._report.latex import latex_text, needs_unicode_engine
from heliosynth._report.pages.tables import table_view
from heliosynth._report.paper_tables import write_csv, write_latex
from heliosynth._report.stage_modules import stage_title
from heliosynth._report.works.build import write_work_items
from heliosynth.output import FigureSettings, StageSummary, read_summary, write_text

if TYPE_CHECKING:
    from heliosynth.evaluation import WorkSources

_FORMATS = ("pdf", "svg", "png")
# Hourly records and synthetic series as CSV would make the report fifty times larger.
MOST_CSV_ROWS = 25_000
# These fill some forty pages.
MOST_LATEX_ROWS = 2_000
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=15mm,includefoot]{geometry}
\usepackage{booktabs,longtable,graphicx}
\usepackage{iftex}
\ifPDFTeX\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}\fi
\makeatletter
% A figure keeps its own size unless it is larger than the page.
\newcommand{\fitwidth}{\ifdim\Gin@nat@width>\linewidth\linewidth\else\Gin@nat@width\fi}
\makeatother
\setkeys{Gin}{width=\fitwidth,height=0.9\textheight,keepaspectratio}"""
_UNICODE_REMARK = r"""% pdfLaTeX cannot set some of the letters.
% Use XeLaTeX or LuaLaTeX, and name a font that has them:
% \usepackage{fontspec}\setmainfont{WenQuanYi Micro Hei}"""


def write_paper_table(source: str | Path, path: str | Path, caption: str = "") -> None:
    """Write a stored table for a paper, with the report's headings and rounded numbers.

    Args:
        source: A Parquet file that heliosynth wrote, of any length.
        path: Its ending picks the format: ``.tex`` for LaTeX with booktabs, or ``.csv``.
        caption: That of the LaTeX table, as plain text.
    """
    path = Path(path)
    if path.suffix.lower() not in (".tex", ".csv"):
        raise InputError(f"Cannot tell the format of {path}. End its name in .tex or .csv.")
    table = table_view(Path(source)).for_paper()
    if path.suffix.lower() == ".tex":
        write_latex(table, path, caption)
    else:
        write_csv(table, path)


def write_paper_files(
    folder: str | Path, summaries: Sequence[str | Path], settings: FigureSettings
) -> None:
    """Write all tables and figures of a station, or of the whole study, for a paper.

    Their names are STATION_STAGE_NAME. The document ``all.tex`` includes them with their captions.

    Args:
        folder: Where they go. Its name is the first part of theirs.
        summaries: The ``stage.json`` of each stage.
        settings: The config's section ``figures``.
    """
    folder, body = Path(folder), []
    for path in map(Path, summaries):
        summary = read_summary(path)
        stem = folder / f"{folder.name}_{summary.stage}"
        parts = [*_figures(path.parent, summary, stem, settings.for_print())]
        parts += _tables(path.parent, summary, stem)
        if parts:
            body += [rf"\section{{{latex_text(stage_title(summary.stage))}}}", *parts]
            body.append(r"\clearpage")
    _write_document(folder, body)


def write_paper_work(sources: "WorkSources", folder: str | Path, settings: FigureSettings) -> None:
    """Do as ``write_paper_files`` for the tables and figures of one of the five works.

    Args:
        sources: What ``open_work`` returns.
        folder: Where the files go.
        settings: The config's section ``figures``.
    """
    folder, body = Path(folder), []
    write_work_items(sources, folder, _FORMATS, settings.for_print())
    work = json.loads((folder / "items.json").read_text(encoding="utf-8"))
    for item in work["items"]:
        for part in (part for part in item["parts"] if "same_as" not in part):
            if "LaTeX" in part["files"]:
                body.append(rf"\input{{{part['files']['LaTeX']}}}")
            else:
                title = f"{item['title']} (after {work['name']}, {item['label']})."
                caption = " ".join(filter(None, [title, part["caption_end"], part["rests_on"]]))
                body.append(_figure_source(Path(part["files"]["PDF"]).stem, caption))
            body.append(r"\clearpage")
    _write_document(folder, body)


def _write_document(folder: Path, body: list[str]) -> None:
    tables = (path.read_text("utf-8") for path in folder.glob("*_*.tex"))
    remarks = [_UNICODE_REMARK] if any(map(needs_unicode_engine, [*body, *tables])) else []
    body = body or ["There are no results."]
    lines = [_PREAMBLE, *remarks, r"\begin{document}", *body, r"\end{document}", ""]
    write_text(folder / "all.tex", "\n".join(lines))


def _figure_source(stem: str, caption: str) -> str:
    lines = [rf"\begin{{figure}}[htbp]\centering\includegraphics{{{stem}.pdf}}"]
    lines.append(rf"\caption{{{latex_text(caption)}}}\label{{fig:{stem}}}\end{{figure}}")
    return "\n".join(lines)


def caption_with_station(summary: StageSummary, caption: str) -> str:
    """Return a caption that says by itself which station it is about."""
    if not (summary.station and summary.site):
        return caption
    origin = ", from satellite data" if summary.facts.get("satellite") else ""
    return f"{summary.site['name']}{origin}: {caption}"


def _figures(
    source: Path, summary: StageSummary, stem: Path, settings: FigureSettings
) -> Iterator[str]:
    names = [Path(name).stem for name in summary.figures]
    drawn = stage_figures(source, names, settings)
    for name, caption, finished in zip(names, summary.figures.values(), drawn, strict=True):
        target = f"{stem}_{name}"
        for ending in _FORMATS:
            save_figure(finished.figure, f"{target}.{ending}", settings)
        # Without titles, the stored caption already names the station.
        caption = caption_with_station(summary, caption) if settings.titles else caption
        yield _figure_source(Path(target).name, caption)


def _tables(source: Path, summary: StageSummary, stem: Path) -> Iterator[str]:
    for name, caption in summary.tables.items():
        count, target = pq.read_metadata(source / name).num_rows, f"{stem}_{Path(name).stem}"
        if count > MOST_CSV_ROWS:
            continue
        table = table_view(source / name).for_paper()
        write_csv(table, Path(f"{target}.csv"))
        if count <= MOST_LATEX_ROWS:
            write_latex(table, Path(f"{target}.tex"), caption_with_station(summary, caption))
            yield rf"\input{{{Path(target).name}}}"
