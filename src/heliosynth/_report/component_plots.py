"""The plots with which station operators check global, beam and diffuse radiation.

Each takes the table ``ValidatedRecord.flags``.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure

from heliosynth import Site
from heliosynth._report import style
from heliosynth.solar import SOLAR_CONSTANT_W_M2, elevation_m

_TITLES = {"ghi": "Global (GHI)", "dni": "Beam (DNI)", "dhi": "Diffuse (DHI)"}
_MOST_COLUMNS, _MOST_ROWS, _BINS = 800, 144, 90
_DAY = pd.Timedelta(days=1)
_LIMIT = {"color": style.VERMILION, "linewidth": 1.2}
_CLOSURE_RANGE = (0.6, 1.4)
# The tests apply above this GHI, and so do the plots.
_LEAST_GHI_W_M2 = 50.0


def label_dates(axes: Axes) -> None:
    locator = AutoDateLocator()
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    axes.set_xlabel("Date")


def _local_middles(flags: pd.DataFrame, site: Site) -> tuple[pd.DatetimeIndex, pd.Timedelta]:
    step = flags.index[1] - flags.index[0] if len(flags) > 1 else pd.Timedelta(hours=1)
    return flags.index.tz_convert(None) + pd.Timedelta(hours=site.utc_offset_h) - step / 2, step


def _failing(flags: pd.DataFrame) -> pd.Series:
    """Whether each row fails a test of its own; a faulty period is not one."""
    return flags.filter(like="fails_").drop(columns="fails_fault_period").eq(True).any(axis=1)


def day_by_hour_maps(flags: pd.DataFrame, site: Site) -> Figure:
    """Draw each component by date and time of day, and below them the rows that fail."""
    names = [name for name in _TITLES if f"{name}_w_m2" in flags]
    middles, step = _local_middles(flags, site)
    first = middles[0].floor("D")
    days, share_of_day = np.divmod(((middles - first) / _DAY).to_numpy(), 1)
    days_per_column, height = (
        -(-(int(days[-1]) + 1) // _MOST_COLUMNS),
        min(_DAY // step, _MOST_ROWS),
    )
    width = int(days[-1]) // days_per_column + 1
    cells = (share_of_day * height).astype(int) * width + days.astype(int) // days_per_column
    start = date2num(first)
    options = {"extent": (start, start + width * days_per_column, 0, 24), "origin": "lower"}
    options |= {"aspect": "auto", "interpolation": "nearest"}

    def picture(values: pd.Series, how: str) -> np.ndarray:
        pooled = values.groupby(cells).agg(how).reindex(range(height * width))
        return np.asarray(pooled, dtype=float).reshape(height, width)

    figure, panels = style.new_figure(
        len(names) + 1, height_in=0.8 + 1.5 * (len(names) + 1), sharex=True
    )
    for name, axes in zip(names, panels, strict=False):
        image = axes.imshow(picture(flags[f"{name}_w_m2"], "mean"), vmin=0, vmax=1100, **options)
        figure.colorbar(image, ax=axes, label="W/m²", pad=0.01, extend="max", aspect=10)
        axes.set_title(_TITLES[name])
    tested = flags["zenith_deg"].notna() & flags.filter(like="_w_m2").notna().any(axis=1)
    states = np.select([_failing(flags), flags["fails_fault_period"], tested], [2, 1, 0], np.nan)
    colours = ListedColormap(["#D5E8F5", style.YELLOW, style.VERMILION])
    worst = picture(pd.Series(states), "max")
    image = panels[-1].imshow(worst, cmap=colours, vmin=-0.5, vmax=2.5, **options)
    bar = figure.colorbar(image, ax=panels[-1], pad=0.01, aspect=10)
    bar.set_ticks([0, 1, 2], labels=["passes", "faulty period", "fails a test"])
    panels[-1].set_title("Result of the tests")
    for axes in panels:
        axes.set(ylabel=f"Hour (UTC{site.utc_offset_h:+d})", yticks=range(0, 25, 6))
        axes.grid(False)
    label_dates(panels[-1])
    return figure


def _density(
    axes: Axes,
    x: pd.Series,
    y: pd.Series,
    x_range: tuple[float, float],
    y_range: tuple[float, float],
) -> None:
    """Draw how many rows fall into each cell. Values beyond an axis are counted at its edge."""
    known = x.notna() & y.notna()
    points = y[known].clip(*y_range).astype(float), x[known].clip(*x_range).astype(float)
    edges = [np.linspace(low, high + 1e-6, _BINS + 1) for low, high in (y_range, x_range)]
    counts = np.histogram2d(*points, bins=edges)[0]
    image = axes.imshow(
        np.ma.masked_equal(counts, 0),
        norm=LogNorm(1, max(counts.max(), 10)),
        extent=(*x_range, *y_range),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    # The labels of a logarithmic axis would be mathematical text, which the style switches off.
    bar = axes.figure.colorbar(image, ax=axes, label="Rows", pad=0.01, format="{x:,.0f}")
    bar.minorticks_off()
    axes.set(xlim=x_range, ylim=y_range)


def closure_plots(flags: pd.DataFrame, site: Site) -> Figure:
    """Draw GHI over the sum of beam and diffuse, against the zenith angle and over time."""
    figure, (by_zenith, by_date) = style.new_figure(2, height_in=5.6)
    ratios = flags["closure_ratio"]
    _density(by_zenith, flags["zenith_deg"], ratios, (0, 90), _CLOSURE_RANGE)
    for side in (1, -1):
        limits = 1 + side * np.array([0.08, 0.08, 0.15, 0.15])
        by_zenith.plot([0, 75, 75, 90], limits, label="Limits" if side > 0 else None, **_LIMIT)
    by_zenith.set(xlabel="Solar zenith angle (°)", title="Closure against the zenith angle")
    days = ratios.groupby(_local_middles(flags, site)[0].floor("D"))
    low, middle, high = (days.quantile(q).clip(*_CLOSURE_RANGE) for q in (0.1, 0.5, 0.9))
    noons = middle.index + _DAY / 2
    by_date.vlines(
        noons, low, high, color=style.SKY, label="10th to 90th percentile of a day", rasterized=True
    )
    by_date.plot(
        noons,
        middle,
        ".",
        color=style.BLUE,
        ms=3,
        label="Median of a day",
        clip_on=False,
        rasterized=True,
    )
    for limit in (0.92, 1.08):
        by_date.axhline(limit, **_LIMIT)
    by_date.set(title="Closure over time", ylim=_CLOSURE_RANGE)
    by_date.set_xlim(middle.index[0], middle.index[-1] + _DAY)
    label_dates(by_date)
    for axes in (by_zenith, by_date):
        axes.set_ylabel("GHI / (beam + diffuse)")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def k_plots(flags: pd.DataFrame, site: Site) -> Figure:
    """Draw Kn and the diffuse fraction against Kt, with the limits of the K tests."""
    bright = flags[flags["ghi_w_m2"] > _LEAST_GHI_W_M2]
    names = [name for name in ("kn", "diffuse_fraction") if name in flags]
    figure, grid = style.new_figure(1, len(names), height_in=4.0, squeeze=False)
    for name, axes in zip(names, grid[0], strict=True):
        if name == "kn":
            most = (1100 + 0.03 * elevation_m(site)) / SOLAR_CONSTANT_W_M2
            _density(axes, bright["kt"], bright[name], (0, 1.5), (0, 1))
            axes.plot(
                [0, most, 1.35, 1.35, 0.533, 0.533], [0, most, most, 0.017, 0.017, 0], **_LIMIT
            )
            axes.set(ylabel="Kn = DNI / extraterrestrial DNI", title="Beam transmittance")
        else:
            _density(axes, bright["kt"], bright[name], (0, 1.5), (0, 1.4))
            axes.plot([0, 0.6, 0.6, 1.35, 1.35], [1.05, 1.05, 0.96, 0.96, 0], **_LIMIT)
            axes.plot([0, 0.6, 0.6], [1.1, 1.1, 1.05], linestyle=":", **_LIMIT)
            axes.set(ylabel="K = DHI / GHI", title="Diffuse fraction")
        axes.set_xlabel("Clearness index Kt")
    return figure
