"""Fit the usual correction of a satellite's Kt, and score it and site adaptation on 26 pairs.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_satellite.py

At each place the correction is fitted again, and the daily model made, without any place within
100 km. A ground campaign is judged on the other measured days.
"""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd
from places import campaigns, daily_table, data_folder, measured_arrays, print_trials, trial

from heliosynth import HeliosynthWarning, Site
from heliosynth._process import track
from heliosynth._site import are_neighbours
from heliosynth.filling import _satellite, adapt_to_site
from heliosynth.generators import station_climate
from heliosynth.quality import long_term_monthly_kt

LEVELS = [0.01, 0.03, 0.07, 0.15, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95]
CROWD_KM = 700
DULL_WINTER_KT = 0.3


class Pair(NamedTuple):
    site: Site
    ground: pd.DataFrame
    satellite: pd.DataFrame


def read_pairs() -> Iterator[Pair]:
    for row in pd.read_csv(data_folder() / "pairs/stations.tsv", sep="\t").itertuples():
        site = Site(row.latitude, row.longitude, name=row.station)
        path = data_folder() / f"pairs/{row.station}.csv"
        yield Pair(site, *(daily_table(path, site, f"{name}_mj_m2") for name in Pair._fields[1:]))


def fit_correction(pairs: Sequence[Pair]) -> dict[str, Any]:
    """Regress the ground's ratio to the satellite, at each season's quantiles.

    A monthly mean is corrected by as much as its days are.
    """
    days, crowds = [], []
    for site, ground, satellite in pairs:
        both = pd.DataFrame({"ground": ground["kt"], "satellite": satellite["kt"]}).dropna()
        crowds.append(sum(np.exp(-((site.distance_km(p.site) / CROWD_KM) ** 2)) for p in pairs))
        days.append(both.groupby(both.index.month % 12 // 3).quantile(LEVELS))

    def regress(tables: list[pd.DataFrame], terms: Any) -> np.ndarray:
        ground, satellite = pd.concat(tables).to_numpy().T
        weights = np.repeat(crowds, list(map(len, tables))) ** -0.5
        design = terms(satellite) * weights[:, None]
        return np.linalg.lstsq(design, np.log(ground / satellite) * weights)[0]

    for_days, months = regress(days, _satellite.day_terms), []
    for kt in (pair.satellite["kt"] for pair in pairs):
        corrected = kt * np.exp(_satellite.day_terms(kt) @ for_days)
        months.append(pd.concat([corrected, kt], axis=1).groupby(kt.index.month).mean())
    for_months = regress(months, _satellite.month_terms)[0]
    return {"DAY_COEFFICIENTS": for_days, "MONTH_COEFFICIENT": for_months}


def trials(site: Site, ground: pd.DataFrame, satellite: pd.DataFrame) -> Iterator[dict[str, Any]]:
    def model(**given: Any) -> Any:
        return station_climate(site, **given).model(blind=True)

    error = 100 * (measured_arrays(site, satellite["kt"]) / measured_arrays(site, ground["kt"]) - 1)
    yield {
        "input": "Satellite days, sized on as they are",
        "place": site.name,
        "Error (%)": abs(error[0]),
        "Bias (%)": error[0],
        "Error, 8 days (%)": abs(error[1]),
    }
    means = long_term_monthly_kt(satellite)
    for label, flag in {", taken for measured": False, "": True}.items():
        yield trial(model(daily=satellite, satellite=flag), ground, f"Satellite days{label}")
        yield trial(model(monthly_kt=means, satellite=flag), ground, f"Satellite means{label}")
    common = ground.assign(kt=ground["kt"].where(satellite["kt"].reindex(ground.index).notna()))
    for number, year in enumerate(campaigns(common, 1, 6, least_days=300)):
        third = year & ((ground.index.month - 1) // 4 == number % 3)
        for label, mask in {"four measured months": third, "one measured year": year}.items():
            given, others = (ground.assign(kt=ground["kt"].where(days)) for days in (mask, ~mask))
            if given["kt"].count() >= 90:
                adapted = adapt_to_site(satellite, given)
                fitted = model(daily=adapted.daily, ground_years=adapted.ground_years)
                yield trial(fitted, others, f"Satellite days and {label}")
        yield trial(model(daily=given), others, "That year alone")


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    pairs, rows = list(read_pairs()), []
    print("Fitted to all places:", fit_correction(pairs))
    for pair in track(pairs, "Sizing", len(pairs)):
        others = [other for other in pairs if not are_neighbours(pair.site, other.site)]
        dull = long_term_monthly_kt(pair.ground).min() < DULL_WINTER_KT
        with patch.multiple(_satellite, **fit_correction(others)):
            rows += [row | {"dull": dull} for row in trials(*pair)]
    table = pd.DataFrame(rows)
    dull = table.pop("dull")
    print_trials("All places", table)
    print_trials("Dull winters", table[dull])


if __name__ == "__main__":
    main()
