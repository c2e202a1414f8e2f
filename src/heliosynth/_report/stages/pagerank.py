"""The report's words and figures on Alvarez's experiment with PageRank."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth import NotEnoughData
from heliosynth._calendar import MONTH_NAMES
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLUE, GREY, MEASURED, ORANGE, Margins, new_figure
from heliosynth.filling import pagerank_in_words
from heliosynth.output import StageTables

TITLE = "PageRank gap filling"
CAPTIONS = {
    "indicators": "Table 5.2: variants chosen by day with hindsight, chosen blind by month, and "
    "fixed.",
    "parameter_counts": "Table 5.1: how often each parameter's value was in a period's best "
    "variant (hindsight).",
    "periods": "Table 5.3 for each month's days 1 to 28, by the length of the period and the "
    "protocol.",
    "best_variants": "Appendices B to G: the best variant of each period, with hindsight.",
    "hours": "Each hour beside its estimate, by the length of the period and the protocol.",
}

_PERIODS = ("day", "week", "fortnight", "month")
_LOOKS = {
    "hindsight": {"color": BLUE, "label": "Hindsight (needs the true values)"},
    "blind": {"color": ORANGE, "label": "Blind"},
    "fixed": {"color": GREY, "label": "Fixed parameters"},
}
_SPELL_DAYS = 5
_FIRST_HOUR_UTC = 13
# A day's eight hours and a blank, which breaks the line over the night.
_PLACES_PER_DAY = 9


def findings(tables: StageTables) -> list[str]:
    return [pagerank_in_words(tables.table("indicators"))]


def _tested(tables: StageTables, folder: str) -> dict[str, Any]:
    if folder not in tables.facts["tested"]:
        raise NotEnoughData("The experiment was left out at this station.")
    return tables.facts["tested"][folder]


def _skies_caption(tables: StageTables, folder: str) -> str:
    tested = _tested(tables, folder)
    days = "clear, changing and unsettled days (Figures 5.1 to 5.5)"
    return f"{tested['station']}, {tested['year']}: {days}."


def _month_caption(tables: StageTables, folder: str, month: str) -> str:
    tested = _tested(tables, folder)
    if int(month) not in tested["months"]:
        raise NotEnoughData("The station has too few valid hours in this month.")
    when = f"{MONTH_NAMES[int(month) - 1]} {tested['year']}"
    return f"{tested['station']}, {when}: estimates by the length of the period (appendices)."


@draws("protocols", "Errors with hindsight and blind.")
def errors_by_protocol(tables: StageTables) -> Figure:
    """Show the RRMSE of each station and month, by protocol and length of the period."""
    periods = tables.table("periods")
    figure, axes = new_figure(height_in=3.6)
    for offset, (protocol, look) in zip((-0.15, 0, 0.15), _LOOKS.items(), strict=True):
        rows = periods[periods["protocol"] == protocol]
        places = rows["period"].map(_PERIODS.index) + offset
        axes.plot(places, rows["rrmse_pct"], "o", markersize=3.5, alpha=0.6, **look)
    axes.set_xticks(range(len(_PERIODS)), _PERIODS)
    axes.set(xlabel="One variant is chosen for each", ylabel="RRMSE of a station's month (%)")
    axes.set_ylim(bottom=0)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


@draws("(.+)_([0-9]{2})", _month_caption)
def month_by_period(tables: StageTables, folder: str, month: str) -> Figure:
    """Show a month's estimates for each of the four lengths of period."""
    hours, station, year = _hours_of(tables, folder)
    hours = hours[hours.index.month == int(month)]
    margins = Margins(left=0.85, top=0.55, between_rows=0.3)
    figure, panels = new_figure(
        len(_PERIODS), height_in=6.0, margins=margins, sharex=True, sharey=True
    )
    for axes, period in zip(panels, _PERIODS, strict=True):
        _draw_hours(axes, hours, period)
        axes.set_ylabel(f"By {period}\n(Wh/m²)")
    panels[0].set_title(f"{station}, {MONTH_NAMES[int(month) - 1]} {year}", loc="left")
    panels[-1].set_xlabel(f"Day of the month ({_hours_in_words(hours)})")
    figure.legend(handles=panels[-1].lines, loc="outside upper center", ncols=3)
    return figure


@draws("(.+)_skies", _skies_caption)
def kinds_of_sky(tables: StageTables, folder: str) -> Figure:
    """Show the steadiest, the most changing and the most unsettled five days."""
    hours, station, year = _hours_of(tables, folder)
    margins = Margins(top=0.6, between_columns=0.15, between_rows=0.35)
    figure, panels = new_figure(2, 3, height_in=4.6, margins=margins, sharex="col", sharey=True)
    for column, (sky, days) in zip(panels.T, _spells(hours).items(), strict=True):
        spell = hours[hours.index.floor("D").isin(days)]
        for axes, period in zip(column, ("day", "month"), strict=True):
            _draw_hours(axes, spell, period)
        column[0].set_title(f"{station}, {year}: {sky}", loc="left")
        column[1].set_xlabel(f"Day in {days[0].month_name()} ({_hours_in_words(hours)})")
    panels[0, 0].set_ylabel("Chosen by day (Wh/m²)")
    panels[1, 0].set_ylabel("Chosen by month (Wh/m²)")
    figure.legend(handles=panels[0, 0].lines, loc="outside upper center", ncols=3)
    return figure


def one_sky(tables: StageTables, folder: str, month: int, sky: str) -> Figure:
    """Show a month's "clear", "changing" or "unsettled" five days, as Figures 5.1 to 5.5 do."""
    hours = _hours_of(tables, folder)[0]
    hours = hours[hours.index.month == month]
    days = _spells(hours)[sky]
    spell = hours[hours.index.floor("D").isin(days)]
    margins = Margins(top=0.6, bottom=0.8, between_rows=0.4)
    figure, panels = new_figure(2, height_in=4.7, margins=margins, sharex=True, sharey=True)
    for axes, period in zip(panels, ("day", "month"), strict=True):
        _draw_hours(axes, spell, period)
        axes.set(title=f"Best variant of the {period}", ylabel="GHI of the hour (Wh/m²)")
    panels[1].set_xlabel(f"Day in {days[-1].month_name()} ({_hours_in_words(hours)})")
    panels[1].set_ylim(bottom=0)
    figure.legend(handles=panels[0].lines, loc="lower center", ncols=3)
    return figure


def _hours_of(tables: StageTables, folder: str) -> tuple[pd.DataFrame, str, int]:
    """Return the station's hours, shifted to the thesis's 13 to 20, and its label and year."""
    hours = tables.table("hours")
    hours = hours[hours["folder"] == folder].set_index("time")
    # Earlier releases stored no shift.
    hours = hours if "shift_h" in hours else hours.assign(shift_h=0)
    first = hours.iloc[0]
    return hours.shift(first["shift_h"], freq="h"), first["station"], first["year"]


def _hours_in_words(hours: pd.DataFrame) -> str:
    first = (_FIRST_HOUR_UTC - hours["shift_h"].iloc[0]) % 24
    return f"{first} to {(first + 7) % 24} UTC"


def _spells(hours: pd.DataFrame) -> dict[str, pd.DatetimeIndex]:
    measured = hours.query("protocol == 'fixed'")["measured_wh_m2"]
    daily = measured.resample("D").mean()
    daily /= daily.groupby(daily.index.month).transform("max")
    merits = {
        "clear": daily.rolling(_SPELL_DAYS).min(),
        "changing": (daily.rolling(2).mean().diff(3)).abs().where(daily.shift(2).notna()),
        "unsettled": daily.diff().abs().rolling(_SPELL_DAYS - 1).sum(),
    }
    # A record too broken for any whole spell shows the days up to its first one.
    ends = {sky: merit.fillna(-1).idxmax() for sky, merit in merits.items()}
    return {sky: pd.date_range(end=end, periods=_SPELL_DAYS) for sky, end in ends.items()}


def _draw_hours(axes: Axes, hours: pd.DataFrame, period: str) -> None:
    def draw(values: pd.Series, **look: Any) -> None:
        places = _PLACES_PER_DAY * values.index.day + values.index.hour - _FIRST_HOUR_UTC
        line = np.full(32 * _PLACES_PER_DAY, np.nan)
        line[places] = values
        axes.plot((np.arange(len(line)) - 3.5) / _PLACES_PER_DAY, line, linewidth=1, **look)

    draw(hours.query("protocol == 'fixed'")["measured_wh_m2"], color=MEASURED, label="Measured")
    for protocol in ("hindsight", "blind"):
        chosen = (hours["protocol"] == protocol) & (hours["period"] == period)
        draw(hours["ghi_wh_m2"][chosen], **_LOOKS[protocol])
    axes.locator_params(axis="x", integer=True)
