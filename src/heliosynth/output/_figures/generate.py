"""Figures of the synthetic days."""

import numpy as np
from matplotlib.figure import Figure

from heliosynth.output._figures.style import GREY, PALETTE, label_days_by_month, new_figure
from heliosynth.output._stage_tables import StageTables

_PREFERRED = ("persistent", "graham", "mtm3")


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
