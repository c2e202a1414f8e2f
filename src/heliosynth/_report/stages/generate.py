"""The report's words and figure on the synthetic days."""

import numpy as np
from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import GREY, PALETTE, label_days_by_month, new_figure
from heliosynth.generators import input_in_words
from heliosynth.output import StageTables

TITLE = "Synthetic days"
CAPTIONS = {
    "means": "The monthly means from which the series are made.",
    "angstrom": "Kt = a + b n/N, as fitted.",
    "*.json": lambda _, file_name: f"The {file_name.removesuffix('.json')} model.",
    "*": lambda _, method: f"Synthetic days by the method {method}.",
}

_PREFERRED = ("persistent", "graham", "mtm3")


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    days = "the satellite's days" if tables.satellite else "the daily record"
    source = days if facts["has_daily_kt"] else "twelve monthly means"
    years, methods = facts["years"], facts["methods"]
    made = "1 synthetic year was" if years == 1 else f"{years:,} synthetic years were"
    by = f"each of {len(methods)} methods" if methods[1:] else f"the method {methods[0]}"
    sentences = [f"{made} made from {source} by {by}."]
    return [*sentences, input_in_words(facts["model_input"])] if tables.satellite else sentences


def notes(tables: StageTables) -> list[str]:
    if not (methods := tables.facts["methods_with_outside_library"]):
        return []
    file, count = tables.facts["library_file"], tables.facts["pooled_stations"]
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
    figure, axes = new_figure(
        len(methods), height_in=1 + 1.3 * len(methods), sharex=True, sharey=True, squeeze=False
    )
    days = np.arange(1, 366)
    for panel, method, colour in zip(axes[:, 0], methods, PALETTE, strict=False):
        year = tables.table(method).iloc[:365]
        ghi_kwh_m2 = year["ghi_wh_m2"] / 1000
        (limit,) = panel.plot(days, (ghi_kwh_m2 / year["kt"]).fillna(0), color=GREY, linestyle="--")
        panel.plot(days, ghi_kwh_m2, color=colour, linewidth=0.8)
        panel.set_title(method, loc="left")
    panel.set_ylim(bottom=0)
    label_days_by_month(panel)
    figure.supylabel("Irradiation (kWh/m² a day)", fontsize=9)
    figure.legend([limit], ["Above the atmosphere"], loc="outside lower right")
    return figure
