"""False alarms, power and findings of the test for gaps that are duller or brighter than usual.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_gaps.py

The trials remove days from the common days of real pairs: a station beside a satellite's series or
a reanalysis, and an INMET station beside its nearest neighbour. The real gaps are then tested.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from accuracy_filling import validated_stations
from places import SEED, SYSTEM, daily_table, data_folder, print_table

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._seeds import seeded_rng
from heliosynth.filling import adapt_to_site, gap_bias
from heliosynth.filling._gap_bias import SIGNIFICANCE_LEVEL
from heliosynth.generators import station_climate
from heliosynth.quality import daily_totals
from heliosynth.sizing._balance import simulated_balance

TRIALS = 20
YEARS = (1, 4)
BATTERY_DAYS = (3,)

Removal = Callable[[pd.Series, np.random.Generator], np.ndarray]


class Pair(NamedTuple):
    site: Site
    kind: str
    ground: pd.DataFrame
    reference: pd.DataFrame


def read_pairs() -> Iterator[Pair]:
    for folder in (data_folder() / "pairs", data_folder() / "pairs_more"):
        for row in pd.read_csv(folder / "stations.tsv", sep="\t").itertuples():
            site, path = Site(row.latitude, row.longitude, name=row.station), f"{row.station}.csv"
            columns = ("ground_mj_m2", "satellite_mj_m2")
            yield Pair(site, "satellite", *(daily_table(folder / path, site, c) for c in columns))
    stations = validated_stations(data_folder())
    days = {code: daily_totals(record) for code, record in stations.items()}
    # Two of these stations have no usable day in those years.
    stations = {code: record for code, record in stations.items() if days[code]["kt"].count()}
    for code, record in stations.items():
        apart = {other: record.site.distance_km(stations[other].site) for other in stations}
        nearest = sorted(apart, key=apart.__getitem__)[1]
        site = Site(record.site.latitude, record.site.longitude, name=code)
        yield Pair(site, "neighbour", days[code], days[nearest])


def scattered(kt: pd.Series, rng: np.random.Generator) -> np.ndarray:
    return rng.random(len(kt)) < 0.1


def runs(days: int, share: float) -> Removal:
    def remove(kt: pd.Series, rng: np.random.Generator) -> np.ndarray:
        starts = rng.integers(len(kt) - days, size=max(round(share * len(kt) / days), 1))
        return np.isin(np.arange(len(kt)), starts[:, None] + np.arange(days))

    return remove


def runs_in_dull_season(kt: pd.Series, rng: np.random.Generator) -> np.ndarray:
    dullest = kt.groupby(kt.index.month).mean().idxmin()
    return runs(5, 0.5)(kt, rng) & ((kt.index.month - dullest + 1) % 12 < 3)


def dull_days(share: float) -> Removal:
    """Remove a share of the days, all from the dullest fifth of their calendar month."""

    def remove(kt: pd.Series, rng: np.random.Generator) -> np.ndarray:
        is_dull = kt.groupby(kt.index.month).rank(pct=True).to_numpy() <= 0.2
        return is_dull & (rng.random(len(kt)) < share / 0.2)

    return remove


REMOVALS: dict[str, Removal] = {
    "10 % of days, at random": scattered,
    "10 %, in runs of 10 days": runs(10, 0.1),
    "One run of 90 days": runs(90, 0.0),
    "Runs of 5 days in the dullest season": runs_in_dull_season,
    "2 % of days, all dull": dull_days(0.02),
    "5 % of days, all dull": dull_days(0.05),
    "10 % of days, all dull": dull_days(0.1),
    "5 % dull and 10 % in runs": lambda kt, rng: dull_days(0.05)(kt, rng) | runs(10, 0.1)(kt, rng),
}


def without(daily: pd.DataFrame, removed: np.ndarray) -> pd.DataFrame:
    return daily.assign(kt=daily["kt"].mask(removed), ghi_wh_m2=daily["ghi_wh_m2"].mask(removed))


def mean_of_months(kt: pd.Series) -> float:
    return kt.groupby(kt.index.month).mean().mean()


def trials(pair: Pair, years: int) -> Iterator[dict[str, Any]]:
    """Remove days from stretches in which both series have at least 85 % of the days."""
    ground = pair.ground[["kt", "ghi_wh_m2", "h0_wh_m2"]]
    reference = pair.reference[["kt"]].reindex(ground.index)
    both = ground["kt"].notna() & reference["kt"].notna()
    ends = np.flatnonzero(both.rolling(365 * years).mean() >= 0.85) + 1
    # The reference loses the real gaps too, so that only the removed days are tested.
    reference = reference[both]
    rng = seeded_rng(SEED, pair.site.name, str(years))
    for end in rng.choice(ends, TRIALS) if len(ends) else ():
        whole = ground.iloc[end - 365 * years : end]
        for name, remove in REMOVALS.items():
            daily = without(whole, remove(whole["kt"], rng))
            with suppress(NotEnoughData):
                row = gap_bias(daily, {pair.kind: reference}).iloc[0]
                true_bias = mean_of_months(daily["kt"]) / mean_of_months(whole["kt"]) - 1
                yield {
                    "case": name,
                    "years": years,
                    "kind": pair.kind,
                    "p at most 0.01 (%)": 100.0 * (row["p_value"] <= SIGNIFICANCE_LEVEL),
                    "Warned (%)": 100.0 * (row["verdict"] != "not biased"),
                    "True bias (%)": 100 * true_bias,
                    "Estimated bias (%)": row["kt_bias_pct"],
                }


def array_errors(pair: Pair) -> dict[str, float]:
    """Remove 5 % of the days, all dull, and size an array with and without the satellite's help."""

    def array(daily: pd.DataFrame) -> float:
        model = station_climate(pair.site, daily=daily).model("persistent")
        balance = simulated_balance(model, SYSTEM, seeded_rng(SEED, pair.site.name))
        return balance.smallest_arrays(BATTERY_DAYS, SYSTEM.llp)[0]

    both = (pair.ground["kt"] + pair.reference["kt"]).dropna().index
    whole, satellite = (daily.loc[both].asfreq("D") for daily in (pair.ground, pair.reference))
    gappy = without(whole, dull_days(0.05)(whole["kt"], seeded_rng(SEED, pair.site.name, "gaps")))
    true_array, true_kt, errors = array(whole), mean_of_months(whole["kt"]), {}
    for name, daily in {"alone": gappy, "adapted": adapt_to_site(satellite, gappy).daily}.items():
        errors[f"Mean Kt, {name}"] = 100 * (mean_of_months(daily["kt"]) / true_kt - 1)
        errors[f"Array, {name}"] = 100 * (array(daily) / true_array - 1)
    return errors


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    pairs = list(read_pairs())
    rows = pd.DataFrame(row for years in YEARS for pair in pairs for row in trials(pair, years))
    for (kind, years), group in rows.groupby(["kind", "years"], sort=False):
        cases = group.drop(columns=["kind", "years"]).groupby("case", sort=False)
        table = cases.mean().assign(Trials=cases.size()).reindex(list(REMOVALS))
        print_table(f"Against a {kind}, years: {years}", table, {"Trials": ".0f"})

    errors, found = [], []
    for pair in pairs:
        with suppress(NotEnoughData):
            found.append(gap_bias(pair.ground, {pair.site.name: pair.reference}))
        with suppress(NotEnoughData):
            errors += [array_errors(pair)] if pair.kind == "satellite" else []
    table = pd.DataFrame(errors).describe().T[["25%", "50%", "75%"]]
    print_table(f"Errors (%) at {len(errors)} places that lose 5 % of days, all dull", table, {})
    print(f"\n### The real gaps\n\n{pd.concat(found).round(4).to_string(index=False)}")


if __name__ == "__main__":
    main()
