"""Macagnan's synthetic series (Tables 5.2 to 5.7 and 5.9), from his monthly means and libraries."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy import stats

from heliosynth._calendar import Calendar
from heliosynth._errors import HeliosynthWarning
from heliosynth._seeds import seeded_rng
from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.evaluation._published._cells import RUNS, Cell, one_run
from heliosynth.evaluation._published._printed import printed
from heliosynth.generators import model_from_means
from heliosynth.statistics import describe, fit_gumbel_minimum, ks_distance

# Each city's latitude (Annex I), its table of statistics and its table of autocorrelations.
CITIES = {
    "Porto Alegre": (-30.02, "5.2", "5.6a"),
    "São Paulo": (-23.5, "5.3", "5.6b"),
    "Brasília": (-15.78, "5.4", "5.7a"),
    "Madrid": (40.58, "5.5", "5.7b"),
}
METHOD_OF_SERIES = {
    "GRAHAN-1": "graham",
    "GRAHAN-2": "graham-fixed",
    **{f"MTM-{number}": f"mtm{number}" for number in range(1, 6)},
}
_YEARS = 9


def synthetic_cells(
    seed: int,
    cities: Sequence[str] = tuple(CITIES),
    series: Sequence[str] = tuple(METHOD_OF_SERIES),
) -> Iterator[Cell]:
    for city in cities:
        latitude, statistics, correlations = CITIES[city]
        monthly_kt = printed("macagnan_monthly_kt", "6.2").loc[city].to_numpy(float)
        r1 = float(printed("macagnan_autocorrelation", "2.4").loc[city, "r1"])
        for name in series:
            rng = seeded_rng(seed, "published", city, name)
            runs = series_kt(name, Site(latitude), monthly_kt, r1, RUNS * _YEARS, rng)
            runs = runs.reshape(RUNS, -1)
            ours = pd.DataFrame(map(describe, runs))
            for file, table in [("series", statistics), ("autocorrelation", correlations)]:
                for column, text in printed(f"macagnan_{file}", table).loc[name].items():
                    yield one_run(table, f"{name}, {column}", text, ours[column])
            text = printed("macagnan_tests", "5.9").loc[city, name]
            yield one_run("5.9", f"{city}, {name}", text, _gumbel_distances(runs))


def series_kt(
    name: str, site: Site, monthly_kt: FloatArray, r1: float, years: int, rng: np.random.Generator
) -> FloatArray:
    """Return daily Kt by one of his seven processes."""
    phi = r1 if name == "GRAHAN-1" else None
    with warnings.catch_warnings():
        # Notes on shifted or lost matrices are for those who use the series.
        warnings.simplefilter("ignore", HeliosynthWarning)
        model = model_from_means(site, monthly_kt, METHOD_OF_SERIES[name], phi=phi)
        return model.sample_kt(Calendar(years), rng)


def _gumbel_distances(runs: FloatArray) -> FloatArray:
    ordered = np.sort(runs, axis=1)
    cdf = stats.gumbel_l.cdf(ordered, *fit_gumbel_minimum(ordered).T[:, :, None])
    return ks_distance(cdf) * np.sqrt(runs.shape[1])
