"""Check the statistical verdicts on simulated series whose truth is known.

python benchmarks/statistical_checks.py [orders] [stationarity] [gumbel]
"""

import sys
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from heliosynth import Site
from heliosynth.generators import generate, model_from_means
from heliosynth.statistics import compare_synthetic, gumbel_fit, identify_arma, stationarity_tests

DAYS = 3 * 365
PROCESSES = {
    "AR(1), 0.4": ((0.4,), ()),
    "AR(1), 0.95": ((0.95,), ()),
    "AR(2), 0.5 and 0.2": ((0.5, 0.2), ()),
    "AR(2), 0.5 and -0.4": ((0.5, -0.4), ()),
    "ARMA(1,1), 0.8 and -0.5": ((0.8,), (-0.5,)),
    "ARMA(1,1), 0.9 and -0.75": ((0.9,), (-0.75,)),
    "random walk": ((1.0,), ()),
    "differenced noise": ((), (-1.0,)),
}
# Monthly means of Kt like Wageningen's.
MEANS = (0.30, 0.35, 0.36, 0.41, 0.43, 0.40, 0.41, 0.42, 0.38, 0.36, 0.30, 0.26)


def simulated(
    ar: Sequence[float], ma: Sequence[float], missing: float, rng: np.random.Generator
) -> np.ndarray:
    series = lfilter([1, *ma], [1, *np.negative(ar)], rng.normal(size=DAYS + 200))[200:]
    return np.where(rng.random(DAYS) < missing, np.nan, series)


def orders(rng: np.random.Generator, runs: int = 30) -> Iterator[dict]:
    """How often the true order is chosen, with and without the screening of roots."""
    for name, (ar, ma) in PROCESSES.items():
        found = []
        for _ in range(runs):
            table = identify_arma(simulated(ar, ma, 0.1, rng)).orders.set_index(["p", "q"])
            passing, true = table[table["ljung_box_p"] >= 0.05], table.loc[len(ar), len(ma)]
            unscreened = (table if passing.empty else passing)["bic"].idxmin()
            found.append([true["chosen"], unscreened == true.name, true["set_aside"] != ""])
        columns = ["chosen_pct", "chosen_unscreened_pct", "set_aside_pct"]
        yield {"process": name} | dict(zip(columns, 100 * np.mean(found, axis=0), strict=True))


def stationarity(rng: np.random.Generator, runs: int = 400) -> Iterator[dict]:
    """How often each test rejects, when gaps are closed up."""
    for name in ("AR(1), 0.4", "random walk"):
        for missing in (0.0, 0.3):
            tests = (
                stationarity_tests(simulated(*PROCESSES[name], missing, rng)) for _ in range(runs)
            )
            adf, kpss = 100 * np.mean([table["rejected"] for table in tests], axis=0)
            yield {"process": name, "missing": missing, "adf_pct": adf, "kpss_pct": kpss}


def gumbel(rng: np.random.Generator, runs: int = 400) -> Iterator[dict]:
    """How often each 95 % interval holds the parameter of the whole series that it was cut from."""
    model = model_from_means(Site(51.97, 5.67), MEANS)
    for years in (3, 5, 10, 24):
        days = generate(model, years * runs, rng)
        truth = gumbel_fit(days["kt"].to_numpy()[None]).iloc[0]
        records = {str(run): one for run, one in days.groupby((days["year"] - 1) // years)}
        fits, row = compare_synthetic(records, MEANS).gumbel, {"years": years}
        for name in ("location", "scale"):
            for kind in (name, f"{name}_bootstrap"):
                covered = (fits[f"{kind}_low"] < truth[name]) & (truth[name] < fits[f"{kind}_high"])
                row[f"{kind}_pct"] = 100 * covered.mean()
        yield row


if __name__ == "__main__":
    for check in (orders, stationarity, gumbel):
        if check.__name__ in sys.argv or len(sys.argv) == 1:
            table = pd.DataFrame(check(np.random.default_rng(0)))
            print(check.__doc__, table.round(1).to_string(index=False), sep="\n", end="\n\n")
