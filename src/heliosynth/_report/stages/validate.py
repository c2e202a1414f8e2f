"""The report's words and figures on a record's codes and its health checks."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from heliosynth import NotEnoughData, Site
from heliosynth._report import component_plots, style
from heliosynth._report.stage_modules import draws
from heliosynth._types import IntArray
from heliosynth.output import StageTables
from heliosynth.quality import (
    Code,
    events_in_words,
    failure_shares_in_words,
    local_dates,
    validation_in_words,
    whole_local_days,
)

TITLE = "Validation and sensor health"
_ROWS = (
    "with its code (0 night, 2 impossible, 5 missing, 9 good, 29 extremely rare) and the fault "
    "that it is suspected of. Beam and diffuse have codes of their own, in which 299 means a "
    "failed comparison with another component."
)
_COUNTS = "night, daytime, missing and suspect rows, as in Alvarez's Tables 4.4 and 4.5."
CAPTIONS = {
    "hourly": f"Each hour {_ROWS}",
    "daily": f"Each day {_ROWS}",
    "monthly": f"Each month {_ROWS}",
    "events": "Faults of the sensors or the clock.",
    "tests": "The share of the daylight rows that fails each test, at the record's own step.",
    "flags": "Each row as it was read, with a column for each test that is true where it fails.",
    "inventory": f"Counts of {_COUNTS}",
    "inventory_by_year": f"Each year's {_COUNTS}",
    "evidence": "What the health checks saw on each day.",
}
_MARGINS = style.Margins(bottom=0.85, between_rows=0.35)
_HEALTH = (
    "Evidence for the health checks. Cloud only lowers a day, so the upper edge of the days "
    "follows the sensor; the first and last light of a day follow its clock."
)
_MAPS = (
    "Each component by date and time of day, and the rows that fail a test. White means no value. "
    "Shade shows as a curved band, a clock error as a shift, and a stalled tracker as days that "
    "have global radiation but no beam."
)
_CLOSURE = (
    "Closure: the global radiation divided by the sum of beam and diffuse. The limits are 8 % up "
    "to a zenith angle of 75°, and 15 % beyond. Values beyond an axis are drawn at its edge."
)
_K_INDICES = (
    "The K tests, for rows with a GHI above 50 W/m². A row should lie inside the red limits. The "
    "strip along the bottom of the plot of Kn is the tracker test, and a dotted limit applies at "
    "zenith angles above 75°. Values beyond an axis are drawn at its edge."
)

_Panel = Callable[[Axes, pd.DataFrame], None]
_CLASSES = {
    "0 night": "#26324D",
    "5 missing": "#E0E0E0",
    "9 good": style.SKY,
    "9 but suspect": style.YELLOW,
    "29 extremely rare": style.PURPLE,
    "2 impossible": style.VERMILION,
}
_FIRST_FAILING_CLASS = 4
_MOST_COLUMNS = 800
_BASES = {"hour": "Best hours", "day": "Whole day"}
_EVENT_COLOURS = {
    "calibration": style.ORANGE,
    "unit": style.VERMILION,
    "clock": style.GREEN,
    "stuck": style.PURPLE,
    "copied": style.YELLOW,
    "spike": style.SKY,
    "user": style.GREY,
}
_KEPT_LABELS = {"flagged": "flagged, kept", "hours excluded": "hours suspect"}


def findings(tables: StageTables) -> list[str]:
    summary = validation_in_words(tables.table("inventory"), tables.facts)
    events = events_in_words(tables.table("events"), most=3)
    if "components" not in tables.facts:
        return [summary, *events]
    return [summary, *events, " ".join(failure_shares_in_words(tables.table("tests")))]


def notes(tables: StageTables) -> list[str]:
    return [
        f"The neighbour {station} is a satellite's series, not a sensor on the ground."
        for station in tables.facts["satellite_neighbours"]
    ]


def _codes_caption(tables: StageTables) -> str:
    if not tables.facts["has_daily_irradiation"]:
        raise NotEnoughData("It needs hourly or daily values of irradiation.")
    return "The code of every value. Values beyond a limit are widened so that they stay visible."


@draws("codes", _codes_caption)
def codes(tables: StageTables) -> Figure:
    """Draw each row's code: by day and hour, or for a daily record by year and day."""
    validated = tables.validated()
    found = validated.frame["code"].to_numpy()
    tests = [found == Code.NIGHT, found == Code.MISSING, validated.valid, found == Code.GOOD]
    tests += [found == Code.RARE, found == Code.IMPOSSIBLE]
    classes = pd.Series(np.select(tests, range(len(_CLASSES))), validated.frame.index)
    figure, axes = style.new_figure(height_in=3.4, margins=_MARGINS)
    if validated.hourly is None:
        picture, extent = _by_year_and_day(classes, axes)
    else:
        picture, extent = _by_day_and_hour(classes, validated.site, axes)
    axes.imshow(
        picture,
        cmap=ListedColormap(list(_CLASSES.values())),
        vmin=-0.5,
        vmax=len(_CLASSES) - 0.5,
        extent=extent,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    axes.grid(False)
    handles = [Patch(color=colour, label=label) for label, colour in _CLASSES.items()]
    figure.legend(handles=handles, loc="lower center", ncols=6, columnspacing=1.2)
    return figure


@draws("health", _HEALTH, needs="evidence")
def health(tables: StageTables) -> Figure:
    """Draw the clearest days and the clock over time, with the suspect periods behind them."""
    evidence, events = tables.table("evidence"), tables.table("events")
    events = events[events["kind"] != "components"]  # This figure is of global radiation.
    panels: list[_Panel] = [
        partial(_draw_levels, basis) for basis in _BASES if f"{basis}_index" in evidence
    ]
    panels += [_draw_clock] * ("offset_minutes" in evidence)
    figure, grid = style.new_figure(
        len(panels), height_in=1.2 + 1.9 * len(panels), margins=_MARGINS, sharex=True, squeeze=False
    )
    for draw, axes in zip(panels, grid[:, 0], strict=True):
        draw(axes, evidence)
        _shade_events(axes, events)
    component_plots.label_dates(grid[-1, 0])
    grid[-1, 0].set_xlim(evidence.index[0], evidence.index[-1] + pd.Timedelta(days=1))
    handles, labels = grid[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="lower center", ncols=4, markerscale=2)
    # Each kind of event adds to the legend.
    more_rows_in = 0.2 * ((len(labels) - 1) // 4)
    figure.subplots_adjust(bottom=(_MARGINS.bottom + more_rows_in) / figure.get_figheight())
    return figure


def _for_operators(caption: str, *tests: str) -> Callable[[StageTables], str]:
    """Return the caption of a plot that needs sensors, and one of some tests to have run."""

    def checked(tables: StageTables) -> str:
        if "components" not in tables.facts or tables.facts["resolution"] != "hourly":
            raise NotEnoughData("It needs beam or diffuse radiation by the hour or less.")
        if tables.satellite or tables.typical_year:
            raise NotEnoughData("It is for sensors, and this record is wholly or partly modelled.")
        reasons = tables.table("tests").set_index("test")["not_run"][list(tests)]
        if (reasons != "").all():
            raise NotEnoughData(reasons.iloc[0])
        return caption

    return checked


@draws("components", _for_operators(_MAPS, "fault_period"))
def components(tables: StageTables) -> Figure:
    return component_plots.day_by_hour_maps(tables.table("flags"), tables.site)


@draws("closure", _for_operators(_CLOSURE, "closure"))
def closure(tables: StageTables) -> Figure:
    return component_plots.closure_plots(tables.table("flags"), tables.site)


@draws("k_indices", _for_operators(_K_INDICES, "kn_below_kt", "diffuse_ratio"))
def k_indices(tables: StageTables) -> Figure:
    return component_plots.k_plots(tables.table("flags"), tables.site)


def _by_day_and_hour(
    classes: pd.Series, site: Site, axes: Axes
) -> tuple[np.ndarray, tuple[float, ...]]:
    times = whole_local_days(site, classes.index)
    first, last = date2num(local_dates(site, times[[0, -1]]))
    component_plots.label_dates(axes)
    axes.set(ylabel=f"Hour (UTC{site.utc_offset_h:+d})", yticks=range(0, 25, 6))
    days = classes.reindex(times, fill_value=-1).to_numpy().reshape(-1, 24)
    return np.ma.masked_less(_thinned(days), 0).T, (first, last + 1, 0, 24)


def _thinned(days: IntArray) -> IntArray:
    """Keep one day for each column of pixels, and every failed limit of the days left out."""
    starts = np.arange(0, len(days), -(-len(days) // _MOST_COLUMNS))
    worst = np.maximum.reduceat(days, starts)
    return np.where(worst >= _FIRST_FAILING_CLASS, worst, days[starts])


def _by_year_and_day(classes: pd.Series, axes: Axes) -> tuple[np.ndarray, tuple[float, ...]]:
    years = classes.index.year
    picture = np.full((years[-1] - years[0] + 1, 366), np.nan)
    picture[years - years[0], classes.index.day_of_year - 1] = classes
    style.label_days_by_month(axes)
    axes.set_ylabel("Year")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return picture, (0, 366, years[0] - 0.5, years[-1] + 0.5)


def _draw_levels(basis: str, axes: Axes, evidence: pd.DataFrame) -> None:
    _draw_days(axes, evidence[f"{basis}_index"], evidence[f"{basis}_fitted_index"], (0.4, 1.4))
    axes.plot(
        evidence[f"{basis}_sound_index"], "--", color=style.BLACK, lw=1, label="reference level"
    )
    axes.set_ylabel(f"{_BASES[basis]} / clear sky")


def _draw_clock(axes: Axes, evidence: pd.DataFrame) -> None:
    reach = max(90, np.abs(evidence["fitted_offset_minutes"].fillna(0)).max() + 30)
    _draw_days(axes, evidence["offset_minutes"], evidence["fitted_offset_minutes"], (-reach, reach))
    axes.axhline(0, linestyle="--", color=style.BLACK, lw=1)
    axes.set_ylabel("Clock ahead (min)")


def _draw_days(axes: Axes, days: pd.Series, fitted: pd.Series, limits: tuple[float, float]) -> None:
    """A fitted level beyond the axis is drawn on its edge."""
    size = 2 if len(days) > 1000 else 4
    axes.plot(days, ".", color=style.GREY, ms=size, mew=0, rasterized=True, label="a day")
    axes.plot(fitted.clip(*limits), color=style.BLUE, clip_on=False, label="fitted level")
    axes.set_ylim(limits)


def _shade_events(axes: Axes, events: pd.DataFrame) -> None:
    """Fill the periods that are left out or undone, and hatch those whose days are kept as read."""
    labels = events["status"].map(_KEPT_LABELS).fillna("suspect")
    for (kind, label), found in events.groupby([events["kind"], labels]):
        starts, colour, kept = date2num(found["start"]), _EVENT_COLOURS[kind], label != "suspect"
        axes.broken_barh(
            np.column_stack([starts, date2num(found["end"]) + 1 - starts]).tolist(),
            (0, 1),
            transform=axes.get_xaxis_transform(),
            facecolor="none" if kept else colour,
            edgecolor=colour,
            hatch="//" if kept else None,
            alpha=0.4 if kept else 0.25,
            label=f"{label}: {kind}",
        )
