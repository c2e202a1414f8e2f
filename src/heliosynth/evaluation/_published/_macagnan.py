"""Macagnan (1989): the measured tables, and the matrices of Annex II."""

from collections.abc import Iterator

import numpy as np

from heliosynth.evaluation._published._cells import Cell, derived, exact, needing_data
from heliosynth.evaluation._published._macagnan_series import CITIES
from heliosynth.evaluation._published._printed import printed
from heliosynth.generators import PUBLISHED_LIBRARIES, published_library
from heliosynth.statistics import normality_test

_BULLETINS = "Needs his daily records of 1972-88, which came from printed bulletins."
_ROW_ROUNDING = 10 * 0.0005
_EDGE_ROUNDING = 0.005


def measured_cells() -> Iterator[Cell]:
    """Yield what follows from his own numbers, and list what needs his measurements."""
    normality = printed("macagnan_normality", "2.1")
    for city, row in normality.iterrows():
        # The critical value depends on the number of days alone.
        critical = normality_test(np.arange(int(row["days"])))["ks_critical"]
        yield exact("2.1", f"{city}, ks_critical", row["ks_critical"], critical)
    yield from needing_data("2.1", normality[["ks"]], _BULLETINS)

    stations = printed("macagnan_stations", "2.2")
    for city, row in stations.iterrows():
        quartiles = row["quartile_deviation"], _half_range, row["q1"], row["q3"]
        yield derived("2.2", f"{city}, quartile_deviation", *quartiles)
    yield from needing_data("2.2", stations.drop(columns="quartile_deviation"), _BULLETINS)

    correlations = printed("macagnan_autocorrelation", "2.4")
    yield from needing_data("2.4", correlations, _BULLETINS)
    mean_r1 = printed("text_values", "section 5.1.3").loc["mean r1", "value"]
    yield derived("2.4", "mean r1", mean_r1, lambda *r1: np.mean(r1), *correlations["r1"])

    for _, statistics, lagged in CITIES.values():
        for file, table in [("series", statistics), ("autocorrelation", lagged)]:
            measured = printed(f"macagnan_{file}", table).loc[["measured"]]
            yield from needing_data(table, measured, _BULLETINS)
    yield from needing_data("5.8", printed("macagnan_tests", "5.8"), _BULLETINS)
    yield from needing_data("5.9", printed("macagnan_tests", "5.9")[["measured"]], _BULLETINS)
    yield from needing_data("6.1", printed("macagnan_sizing", "6.1"), _BULLETINS)
    yield from needing_data("6.2", printed("macagnan_monthly_kt", "6.2"), _BULLETINS)


def annex_cells() -> Iterator[Cell]:
    """Yield each matrix's worst row sum as printed, and its stationary mean as it is used."""
    for name in PUBLISHED_LIBRARIES:
        used, as_printed = published_library(name), published_library(name, corrected=False)
        edges = (0.0, *used.edges, 1.0)
        for index, (matrix, raw) in enumerate(zip(used.classes, as_printed.classes, strict=True)):
            label = f"MTM-{name[-1]} matrix {index + 1}"
            low, high = edges[index : index + 2]
            cells = {"worst row sum": 1.0, "stationary mean": (low + high) / 2}
            if matrix is None or raw is None or matrix.stand_in:
                lost = "The matrix is missing from the copy of Annex II that was used."
                for cell, published in cells.items():
                    yield Cell("Annex II", f"{label}, {cell}", published, lacking=lost)
                continue
            worst = raw.row_totals[np.abs(raw.row_totals - 1).argmax()]
            found = [
                (worst, _ROW_ROUNDING),
                (matrix.stationary_mean_kt, (high - low) / 2 + _EDGE_ROUNDING),
            ]
            for (cell, published), (ours, tolerance) in zip(cells.items(), found, strict=True):
                yield Cell("Annex II", f"{label}, {cell}", published, ours, tolerance)


def _half_range(q1: float, q3: float) -> float:
    return (q3 - q1) / 2
