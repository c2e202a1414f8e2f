"""Score the published generators, Gumbel's mapping and five-year libraries on 17 long records.

HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_published_generators.py
"""

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from places import SEED, seventeen_records
from scipy import stats

from heliosynth import HeliosynthWarning
from heliosynth._calendar import Calendar
from heliosynth._errors import NotEnoughData
from heliosynth._seeds import seeded_rng
from heliosynth._site import Site
from heliosynth.evaluation._scoreboard.measures import ReferenceRecord, year_by_year
from heliosynth.generators._markov.diagnostics import short_record_trial
from heliosynth.generators._markov.library import PUBLISHED_LIBRARIES
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._model import DailyModel
from heliosynth.quality._totals import long_term_monthly_kt

YEARS = 400
BASELINE = "graham"
Stations = Mapping[str, tuple[Site, pd.DataFrame]]


def gumbel_points(daily: pd.DataFrame) -> list[tuple[float, float]]:
    """Return each calendar month's mean Kt and maximum-likelihood Gumbel scale."""
    kt = daily["kt"].dropna()
    return [(days.mean(), stats.gumbel_l.fit(days)[1]) for _, days in kt.groupby(kt.index.month)]


def models(site: Site, daily: pd.DataFrame, scale: tuple[float, ...]) -> dict[str, DailyModel]:
    means = long_term_monthly_kt(daily)
    found = {
        m: model_from_means(site, means, m) for m in (BASELINE, "gumbel", *PUBLISHED_LIBRARIES)
    }
    return found | {
        "gumbel, scale from the other 16": found["gumbel"].model_copy(
            update={"gumbel_scale": scale}
        ),
        "mtm3, months free": model_from_means(site, means, "mtm3", hold_months=False),
    }


def errors_from_means(stations: Stations) -> pd.DataFrame:
    points = {label: gumbel_points(daily) for label, (_, daily) in stations.items()}
    rows = []
    for label, (site, daily) in stations.items():
        others = np.vstack([found for other, found in points.items() if other != label])
        scale = tuple(np.polyfit(others[:, 0], others[:, 1], 2)[::-1])
        record = ReferenceRecord(site, year_by_year(daily["kt"]))
        for variant, model in models(site, daily, scale).items():
            kt = model.sample_kt(Calendar(YEARS), seeded_rng(SEED, label, variant))
            errors = record.compare_synthetic(kt).errors
            errors["peak_error"] = np.quantile(kt, 0.99) - daily["kt"].quantile(0.99)
            errors["spread"] = 1 + errors["monthly_spread_pct"] / 100
            rows.append({"station": label, "variant": variant} | errors)
    return pd.DataFrame(rows)


def print_means(title: str, errors: pd.DataFrame, columns: dict[str, str], baseline: str) -> None:
    """Print mean absolute errors, and at how many stations KS is below the baseline's."""
    ks = errors.pivot(index="station", columns="variant", values="ks")
    means = errors[list(columns)].abs().groupby(errors["variant"], sort=False).mean()
    print(f"\n### {title} ({len(ks)} stations)\n")
    print(f"| | {' | '.join(columns.values())} | KS below {baseline}'s at |")
    print(f"|{'---|' * (len(columns) + 2)}")
    for variant, row in means.iterrows():
        cells = [
            f"{v:.{1 if 'pct' in name else 2 if name == 'spread' else 3}f}"
            for name, v in row.items()
        ]
        wins = "" if variant == baseline else (ks[variant] < ks[baseline]).sum()
        print(f"| {variant} | {' | '.join(cells)} | {wins} |")


def main() -> None:
    stations = {
        label: (site, daily)
        for label, site, daily in seventeen_records(Path(os.environ["HELIOSYNTH_DATA"]))
    }
    with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
        errors = errors_from_means(stations)
    shared = {"ks": "KS", "r1_error": "r1", "spread": "Spread"}
    arrays = {"array_3d_pct": "Array, 3 days (%)", "array_8d_pct": "Array, 8 days (%)"}
    print_means(
        "From twelve means", errors, shared | {"peak_error": "99th percentile"} | arrays, BASELINE
    )
    trials = []
    for label, (site, daily) in stations.items():
        with suppress(NotEnoughData):
            trial = short_record_trial(site, daily, seeded_rng(SEED, label), YEARS)
            trials.append(trial.assign(station=label))
    columns = shared | {"r2_error": "r2", "sd_error": "SD"}
    print_means(
        "Five years against the later ones", pd.concat(trials, ignore_index=True), columns, "aguiar"
    )


if __name__ == "__main__":
    main()
