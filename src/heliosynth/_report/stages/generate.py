"""The report's words and figure on the synthetic days."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from heliosynth._calendar import MONTH_NAMES
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import GREY, PALETTE, Margins, label_days_by_month, new_figure
from heliosynth.generators import input_in_words, method_title
from heliosynth.output import StageTables

TITLE = "Synthetic days"
CAPTIONS = {
    "means": "The monthly means from which the series are made.",
    "angstrom": "Kt = a + b n/N, as fitted.",
    "*.json": lambda _, file_name: f"The model of {_method(file_name.removesuffix('.json'))}.",
    "*": lambda _, method: f"Synthetic days by {_method(method)}.",
}

_PREFERRED = ("persistent", "graham", "mtm3")


def _method(name: str) -> str:
    return f"the method {method_title(name)}"


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    days = "the satellite's days" if tables.satellite else "the daily record"
    source = days if facts["has_daily_kt"] else "twelve monthly means"
    years, methods = facts["years"], facts["methods"]
    made = "1 synthetic year was" if years == 1 else f"{years:,} synthetic years were"
    by = f"each of {len(methods)} methods" if methods[1:] else _method(methods[0])
    sentences = [f"{made} made from {source} by {by}."]
    return [*sentences, input_in_words(facts["model_input"])] if tables.satellite else sentences


def notes(tables: StageTables) -> list[str]:
    return [*_thin_class_notes(tables.facts), *_outside_library_notes(tables.facts)]


def _thin_class_notes(facts: Mapping[str, Any]) -> list[str]:
    parts = []
    for method, months in facts.get("thin_months", {}).items():
        if months:
            names = ", ".join(MONTH_NAMES[month - 1] for month in months)
            parts.append(f"{method_title(method)} in {names if len(months) < 12 else 'all months'}")
    return [f"These methods draw from a thin class: {'; '.join(parts)}."] if parts else []


def _outside_library_notes(facts: Mapping[str, Any]) -> list[str]:
    if not (methods := list(map(method_title, facts["methods_with_outside_library"]))):
        return []
    file, count = facts["library_file"], facts["pooled_stations"]
    pool = "one station" if count == 1 else f"{count} stations"
    source = f"the library {file}" if file else f"libraries pooled from {pool} of this study"
    return [
        f"The station has no daily record, so {', '.join(methods)} used {source}. A library "
        "suits this place only if it was counted in a similar climate."
    ]


def worded_facts(tables: StageTables) -> dict[str, str]:
    return {"input": input_in_words(tables.facts["model_input"])}


@draws("first_year", "The first synthetic year of some of the methods.")
def first_year(tables: StageTables) -> Figure:
    """Show 365 days of up to three methods, one of each family if there is one."""
    series = [name for name in tables.names if name not in ("means", "angstrom")]
    methods = sorted(series, key=lambda method: method not in _PREFERRED)[: len(_PREFERRED)]
    margins = Margins(left=0.65, bottom=0.6, top=0.55, between_rows=0.35)
    figure, axes = new_figure(
        len(methods),
        height_in=1 + 1.3 * len(methods),
        margins=margins,
        sharex=True,
        sharey=True,
        squeeze=False,
    )
    days = np.arange(1, 366)
    for panel, method, colour in zip(axes[:, 0], methods, PALETTE, strict=False):
        year = tables.table(method).iloc[:365]
        ghi_kwh_m2 = year["ghi_wh_m2"] / 1000
        (limit,) = panel.plot(days, (ghi_kwh_m2 / year["kt"]).fillna(0), color=GREY, linestyle="--")
        panel.plot(days, ghi_kwh_m2, color=colour, linewidth=0.8)
        panel.set_title(method_title(method), loc="left")
    panel.set_ylim(bottom=0)
    label_days_by_month(panel)
    figure.supylabel("Irradiation (kWh/m² a day)", fontsize=9)
    figure.legend([limit], ["Above the atmosphere"], loc="outside lower right")
    return figure
