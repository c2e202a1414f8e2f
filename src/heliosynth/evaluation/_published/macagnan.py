"""Macagnan (1989): the measured tables, the synthetic series, and the matrices of Annex II."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from heliosynth import HeliosynthWarning, Site
from heliosynth._calendar import Calendar
from heliosynth._seeds import seeded_rng
from heliosynth._types import FloatArray
from heliosynth.evaluation._published.cells import (
    RUNS,
    Cell,
    derived,
    exact,
    needing_data,
    one_run,
    printed_table,
)
from heliosynth.generators import model_from_means, published_library
from heliosynth.statistics import describe, gumbel_fit, normality_test

MACAGNAN = "Macagnan"
# Each city's latitude (Annex I), its table of statistics and its table of autocorrelations.
CITIES = {
    "Porto Alegre": (-30.02, "5.2", "5.6a"),
    "São Paulo": (-23.5, "5.3", "5.6b"),
    "Brasília": (-15.78, "5.4", "5.7a"),
    "Madrid": (40.58, "5.5", "5.7b"),
}
_LIBRARIES = {f"MTM-{number}": f"mtm{number}" for number in range(1, 6)}
METHOD_OF_SERIES = {"GRAHAN-1": "graham", "GRAHAN-2": "graham-fixed", **_LIBRARIES}
YEARS = 9

_BULLETINS = "Needs his daily records of 1972-88, which came from printed bulletins."
_LOST = "The matrix is missing from the copy of Annex II that was used."
_ROW_ROUNDING = 10 * 0.0005
_EDGE_ROUNDING = 0.005


def normality_cells() -> Iterator[Cell]:
    """Yield Table 2.1's critical values, which depend on the number of days alone."""
    for city, row in printed_table("macagnan_normality", "2.1").iterrows():
        critical = normality_test(np.arange(int(row["days"])))["ks_critical"]
        yield exact("2.1", f"{city}, ks_critical", row["ks_critical"], critical)


def summary_cells() -> Iterator[Cell]:
    """Yield what follows from other cells of Tables 2.2 and 2.4."""
    for city, row in printed_table("macagnan_stations", "2.2").iterrows():
        quartiles = row["quartile_deviation"], lambda q1, q3: (q3 - q1) / 2, row["q1"], row["q3"]
        yield derived("2.2", f"{city}, quartile_deviation", *quartiles)
    mean_r1 = printed_table("text_values", "section 5.1.3").loc["mean r1", "value"]
    each_r1 = printed_table("macagnan_autocorrelation", "2.4")["r1"]
    yield derived("2.4", "mean r1", mean_r1, lambda *r1: np.mean(r1), *each_r1)


def measured_cells() -> Iterator[Cell]:
    """Yield what needs his measurements."""
    yield from needing_data("2.1", printed_table("macagnan_normality", "2.1")[["ks"]], _BULLETINS)
    stations = printed_table("macagnan_stations", "2.2")
    yield from needing_data("2.2", stations.drop(columns="quartile_deviation"), _BULLETINS)
    yield from needing_data("2.4", printed_table("macagnan_autocorrelation", "2.4"), _BULLETINS)
    for _, statistics, lagged in CITIES.values():
        for file, table in [("series", statistics), ("autocorrelation", lagged)]:
            measured = printed_table(f"macagnan_{file}", table).loc[["measured"]]
            yield from needing_data(table, measured, _BULLETINS)
    yield from needing_data("5.8", printed_table("macagnan_tests", "5.8"), _BULLETINS)
    yield from needing_data("5.9", printed_table("macagnan_tests", "5.9")[["measured"]], _BULLETINS)
    yield from needing_data("6.1", printed_table("macagnan_sizing", "6.1"), _BULLETINS)
    yield from needing_data("6.2", printed_table("macagnan_monthly_kt", "6.2"), _BULLETINS)


def synthetic_cells(city: str, name: str, seed: int) -> Iterator[Cell]:
    """Yield a series' cells of Tables 5.2 to 5.7 and 5.9, from his monthly means and libraries."""
    monthly_kt = printed_table("macagnan_monthly_kt", "6.2").loc[city].to_numpy(float)
    r1 = float(printed_table("macagnan_autocorrelation", "2.4").loc[city, "r1"])
    rng = seeded_rng(seed, "published", city, name)
    runs = series_kt(name, Site(CITIES[city][0]), monthly_kt, r1, RUNS * YEARS, rng)
    runs = runs.reshape(RUNS, -1)
    yield from statistics_cells(city, name, runs)
    # Blocks that stay in the processor's cache take two thirds of the time.
    distances = [gumbel_fit(block)["ks_root_n"] for block in np.array_split(runs, 4)]
    text = printed_table("macagnan_tests", "5.9").loc[city, name]
    yield one_run("5.9", f"{city}, {name}", text, np.concatenate(distances))


def statistics_cells(city: str, name: str, runs: FloatArray) -> Iterator[Cell]:
    """Yield a series' cells of Tables 5.2 to 5.7, from daily Kt with a row for each run."""
    ours = pd.DataFrame(map(describe, runs))
    for file, table in zip(("series", "autocorrelation"), CITIES[city][1:], strict=True):
        for column, text in printed_table(f"macagnan_{file}", table).loc[name].items():
            yield one_run(table, f"{name}, {column}", text, ours[column])


def series_kt(
    name: str, site: Site, monthly_kt: FloatArray, r1: float, years: int, rng: np.random.Generator
) -> FloatArray:
    """Return daily Kt by one of his seven processes."""
    phi = r1 if name == "GRAHAN-1" else None
    # Notes on shifted or lost matrices are for those who use the series.
    with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
        model = model_from_means(site, monthly_kt, METHOD_OF_SERIES[name], phi=phi)
        return model.sample_kt(Calendar(years), rng)


def annex_cells() -> Iterator[Cell]:
    """Yield each matrix's worst row sum as printed, and its stationary mean as it is used."""
    for series, name in _LIBRARIES.items():
        used, as_printed = published_library(name), published_library(name, corrected=False)
        edges = (0.0, *used.edges, 1.0)
        for index, (matrix, raw) in enumerate(zip(used.classes, as_printed.classes, strict=True)):
            label = f"{series} matrix {index + 1}"
            low, high = edges[index : index + 2]
            worst_sum, mean = f"{label}, worst row sum", f"{label}, stationary mean"
            if matrix is None or raw is None or matrix.stand_in:
                yield Cell("Annex II", worst_sum, 1.0, lacking=_LOST)
                yield Cell("Annex II", mean, (low + high) / 2, lacking=_LOST)
                continue
            worst = raw.row_totals[np.abs(raw.row_totals - 1).argmax()]
            yield Cell("Annex II", worst_sum, 1.0, worst, _ROW_ROUNDING)
            tolerance = (high - low) / 2 + _EDGE_ROUNDING
            yield Cell("Annex II", mean, (low + high) / 2, matrix.stationary_mean_kt, tolerance)
