"""One module of figures a stage. Each function draws from that stage's tables alone."""

import re
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from heliosynth import InputError
from heliosynth.output._atomic import atomic_path
from heliosynth.output._figures import (
    adapt,
    aggregate,
    box_jenkins,
    clean,
    compare,
    distributions,
    fill,
    generate,
    hourly,
    markov,
    overview,
    pagerank,
    published,
    score,
    size,
    two_state,
    validate,
)
from heliosynth.output._figures.style import GREY
from heliosynth.output._stage_tables import StageTables
from heliosynth.output._stages import read_summary

# By STAGE/NAME. A name may be a pattern, whose groups the function gets after the tables.
_FIGURES: dict[str, Callable[..., Figure]] = {
    "clean/coverage": clean.coverage,
    "validate/codes": validate.codes,
    "validate/health": validate.health,
    "fill/filled": fill.filled_stretch,
    "fill/trial": fill.trial_results,
    "aggregate/series": aggregate.series,
    "aggregate/distribution": aggregate.distribution,
    "adapt/adaptation": adapt.adaptation,
    "distributions/typical_year": distributions.typical_year,
    "distributions/fits": distributions.fits,
    "box_jenkins/identification": box_jenkins.identification,
    "compare/polygons": compare.polygons,
    "compare/intervals": compare.intervals,
    "(?:markov|library)/library": markov.library,
    "generate/first_year": generate.first_year,
    "(?:two_state|campinas)/overview": two_state.overview,
    "hourly/year": hourly.synthetic_year,
    "hourly/scores": hourly.against_measured,
    "score/errors": score.station_errors,
    "size/curves": size.curves_by_series,
    "size/design": size.design_and_risk,
    "size/months": size.months_of_design,
    "size/week": size.week_of_design,
    "scoreboard/scoreboard": score.scoreboard,
    "scoreboard/sizing": score.sizing,
    "published/statuses": published.statuses_by_table,
    "replication/then_and_now": published.then_and_now,
    "pagerank/protocols": pagerank.errors_by_protocol,
    "pagerank/(.+)_skies": pagerank.kinds_of_sky,
    "pagerank/(.+)_([0-9]{2})": pagerank.month_by_period,
    "overview/monthly_kt": overview.monthly_kt,
}
# A date would make two builds differ. PNG's usual level takes 70 % longer, and saves 3 %.
_OPTIONS: dict[str, dict[str, Any]] = {
    ".png": {"pil_kwargs": {"compress_level": 3}},
    ".svg": {"metadata": {"Date": None}},
    ".pdf": {"metadata": {"CreationDate": None}},
}


def draw_figure(folder: str | Path, name: str) -> Figure:
    """Draw one of a stage's figures from its tables. If they do not allow it, it says why.

    Args:
        folder: The stage's, such as ``results/stations/madrid/size``.
        name: The figure's file name without the ending, such as ``design``.
    """
    summary = read_summary(folder)
    matches = ((re.fullmatch(key, f"{summary.stage}/{name}"), key) for key in _FIGURES)
    match, key = next((pair for pair in matches if pair[0]), (None, ""))
    if f"{name}.png" not in summary.figures:
        reasons = [summary.reason] if summary.reason else dict.fromkeys(summary.left_out.values())
        return _notice(" ".join(["The data do not allow this figure.", *reasons]))
    if not match:
        raise InputError(f"The {summary.stage} stage has no figure '{name}'.")
    figure = _FIGURES[key](StageTables.in_folder(folder), *match.groups())
    if summary.station and summary.site:
        title = summary.site["name"]
        if summary.facts.get("satellite") and summary.stage != "adapt":
            title += f" (from {'adapted ' * bool(summary.facts['ground_years'])}satellite data)"
        figure.suptitle(title, x=0.01, ha="left", fontsize=10, fontweight="bold")
    if layout := figure.get_layout_engine():
        # Left to ``savefig``, the layout costs a second drawing of the figure, in every format.
        layout.execute(figure)
        figure.set_layout_engine(None)
    return figure


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write a figure atomically, and without a date.

    Args:
        figure: Any of Matplotlib's.
        path: Its ending picks the format, such as ``.png``, ``.svg`` or ``.pdf``.
    """
    with atomic_path(Path(path)) as scratch:
        figure.savefig(scratch, **_OPTIONS.get(scratch.suffix, {}))


def _notice(text: str) -> Figure:
    lines = textwrap.wrap(text, 110, max_lines=6)
    figure = Figure(figsize=(8.0, 0.3 + 0.17 * len(lines)))
    figure.text(0.02, 0.5, "\n".join(lines), va="center", color=GREY)
    return figure
