"""Does the range hold for systems unlike those on which it was calibrated?

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_other_systems.py

Models are made from twelve means, without any station within 100 km. The truth is the array on the
record's whole years; for the hourly balance, their days are split into synthetic hours. A place at
which no array will do is left out.
"""

import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from accuracy_hourly_sizing import Replay
from places import SEED, SYSTEM, long_records, print_trials

from heliosynth import HeliosynthWarning, Site
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._scoreboard.measures import year_by_year
from heliosynth.generators import model_from_means
from heliosynth.quality import long_term_monthly_kt
from heliosynth.sizing._trials import synthetic_balance
from heliosynth.sizing._uncertainty import range_errors, range_factor

MOST_MISSING_DAYS, LEAST_YEARS = 10, 8
SYSTEMS: dict[str, tuple[dict[str, Any], tuple[float, ...]]] = {
    "Daily": ({}, (1.5, 15)),
    "Daily, 5 % of days": ({"llp": 0.05}, (3,)),
    "Daily, 1 % of energy": ({"criterion": "energy"}, (3,)),
    "Evening load": ({"load_profile": "evening"}, (2, 3)),
}


def trials(site: Site, daily: pd.DataFrame) -> Iterator[dict[str, Any]]:
    years = year_by_year(daily["kt"])
    years = years[np.isnan(years).sum(axis=1) <= MOST_MISSING_DAYS]
    if len(years) < LEAST_YEARS:
        return
    means, kt = long_term_monthly_kt(daily), pd.Series(years.ravel()).ffill().bfill()
    model = model_from_means(site, means, blind=True)
    record = Replay(method="record", site=site, monthly_kt=tuple(means), kt=tuple(kt))
    for name, (changes, batteries) in SYSTEMS.items():
        system, rng = SYSTEM.model_copy(update=changes), seeded_rng(SEED, site.name, name)
        truth = synthetic_balance(record, system.model_copy(update={"years": len(years)}), rng)
        balance = synthetic_balance(model, system, rng)
        ours, true = (one.smallest_arrays(batteries, system.llp) for one in (balance, truth))
        factors = range_factor(range_errors(model, balance, batteries, rng).total)
        for days, array, needed, factor in zip(batteries, ours, true, factors, strict=True):
            if np.isinf([array, needed]).any():
                continue
            ratio = array / needed
            yield {
                "input": f"{name}, battery of {days:g} days",
                "place": site.name,
                "Error (%)": 100 * abs(ratio - 1),
                "Bias (%)": 100 * (ratio - 1),
                "Range holds (%)": 100.0 * (abs(np.log(ratio)) <= np.log(factor)),
                "Factor": factor,
            }


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    records = list(islice(long_records("world"), 0, None, 2))
    rows = [row for record in track(records, "Sizing", len(records)) for row in trials(*record)]
    print_trials("Every second record", pd.DataFrame(rows))


if __name__ == "__main__":
    main()
