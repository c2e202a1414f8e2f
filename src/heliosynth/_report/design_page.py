"""The page of one design, to hand to a client: a single file that asks for nothing else."""

import base64
import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heliosynth import InputError
from heliosynth._report.pages.report import position_in_words, render_page
from heliosynth.output import check_writable, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from heliosynth.sizing import DesignReport

# As many columns of the months as a phone has room for.
_HEADINGS = ["Served", "Not served", "Spilled", "Full", "Failure"]
_SVG_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])


def check_page_path(path: Path) -> None:
    """Refuse, before any work is done, a path that ``write_design_page`` would refuse.

    Args:
        path: The page.
    """
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"The report is a web page, so end the name of {path} in .html. A browser prints it "
            "as PDF."
        )
    check_writable(path)


def write_design_page(
    report: "DesignReport",
    path: str | Path,
    inputs: Mapping[str, str] | None = None,
    notes: Sequence[str] = (),
) -> None:
    """Write a design as one offline page, atomically, as ``heliosynth size --report`` does.

    Args:
        report: The result of ``design_report``.
        path: The HTML file.
        inputs: SHA-256 of each input file, by name, to list among the assumptions.
        notes: Warnings that the reader should see. They are shown as they are.
    """
    from heliosynth._report.system_figures import choice_figure, months_figure, week_figure

    check_page_path(Path(path))
    site = report.model.site
    figures: dict[str, Callable[..., Figure]] = {
        "choice": partial(choice_figure, report.choices, report.designs),
        "months": partial(months_figure, report.simulation.table),
        "week": partial(week_figure, report.week),
    }
    page = render_page(
        "design.html",
        report=report,
        name=site.name,
        position=position_in_words(asdict(site)),
        priced=not math.isnan(report.designs[0].cost),
        cautions=list(dict.fromkeys([*report.cautions, *notes])),
        assumptions=report.assumptions,
        months={case: table[_HEADINGS] for case, table in report.months.items()},
        pictures={name: _picture(draw) for name, draw in figures.items()},
        inputs=inputs or {},
        amount=_amount,
        span=_span,
    )
    # A file's name may hold bytes that are not UTF-8.
    write_text(Path(path), page.encode(errors="replace").decode())


def _picture(draw: Callable[..., "Figure"]) -> dict[str, Any]:
    """Return a figure as data addresses: one for paper and large screens, and one for phones."""
    addresses = {}
    for name in ("wide", "narrow"):
        svg = io.BytesIO()
        draw(narrow=name == "narrow").savefig(svg, format="svg", metadata=_SVG_METADATA)
        addresses[name] = f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"
    return addresses


def _amount(value: float, unit: str) -> str:
    digits = f"{value:.0f}" if value >= 99.5 else f"{value:.3g}"
    return f"{digits}\N{NO-BREAK SPACE}{unit}"


def _span(low: float, high: float, unit: str) -> str:
    if math.isinf(high):
        return f"{_amount(low, unit)} or more" if low else "open"
    return f"{_amount(low, unit).split()[0]} to {_amount(high, unit)}"
