"""Score a network's pooled Markov libraries on stations left out, and count its hours; in Markdown.

    python benchmarks/accuracy_network.py STUDY/results

STUDY is a finished study, such as that of `heliosynth init STUDY --inmet all`. Stations with three
years of usable days are scored, a region at a time. A region's libraries are counted from the
stations over 100 km from all of them: one with edges at the deciles of daily Kt, as published, and
one with equal numbers of months. Every method gets the station's own twelve means. Neighbours share
their weather, so the intervals come from drawing whole regions with replacement.
"""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from places import SEED, print_table

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._site import are_neighbours
from heliosynth.evaluation._scoreboard.board import NOISE, Scorer
from heliosynth.evaluation._scoreboard.measures import ReferenceRecord, year_by_year
from heliosynth.generators import build_library, class_months_in_words, model_from_means
from heliosynth.generators._markov.counting import ClassScheme
from heliosynth.output import StageTables
from heliosynth.quality import long_term_monthly_kt

YEARS = 200
LEAST_YEARS = 3
BANDS = 5  # of latitude, each cut into as many regions by longitude
DRAWS = 10_000
# The methods whose libraries are counted, and their classes.
COUNTED: dict[str, ClassScheme] = {"markov": "equal10", "markov-equal-months": "months10"}
PUBLISHED = ("mtm1", "mtm2", "mtm3", "mtm4", "mtm5")
MEASURES = {
    "ks": "KS",
    "r1_error": "r1",
    "array_3d_pct": "Array, 3 days (%)",
    "array_8d_pct": "Array, 8 days (%)",
}
STYLES = {"KS": ".3f", "r1": ".3f"}
Records = Mapping[str, tuple[Site, pd.DataFrame]]


def stage_tables(results: Path, name: str) -> list[StageTables]:
    return [StageTables(path) for path in sorted(results.glob(f"stations/*/{name}.parquet"))]


def print_hours(inventories: list[StageTables], records: Records) -> None:
    counts = pd.concat(one.table() for one in inventories if not one.reason)
    total = counts.sum()
    hours = {
        "Valid": total["good"] - total["suspect"],
        "Suspect": total["suspect"],
        "Beyond the limits": total["impossible"] + total["rare"],
        "Missing": total["missing"],
    }
    wholes = {
        "Of daytime hours (%)": total["daytime"],
        "Of those with a value (%)": total["daytime"] - total["missing"],
        "Of all hours, with the night (%)": total["daytime"] + total["night"],
    }
    table = pd.DataFrame({name: 100 * pd.Series(hours) / whole for name, whole in wholes.items()})
    table.loc["Missing", "Of those with a value (%)"] = np.nan
    title = f"{total['daytime']:,.0f} daytime hours of the {len(counts)} stations with radiation"
    print_table(title, table, dict.fromkeys(wholes, ".2f"))
    dayless = len(inventories) - len(records)
    print(f"\n{dayless} of {len(inventories)} stations have no usable day, or only one.")


def regions(sites: Mapping[str, Site]) -> Iterator[list[str]]:
    """Yield groups of stations that lie together, of about equal number."""
    for band in np.array_split(sorted(sites, key=lambda name: sites[name].latitude), BANDS):
        by_longitude = sorted(band.tolist(), key=lambda name: sites[name].require_longitude())
        yield from (cut.tolist() for cut in np.array_split(by_longitude, BANDS) if cut.size)


def scored_sites(records: Records) -> Iterator[tuple[str, Site]]:
    for station, (site, daily) in records.items():
        with suppress(NotEnoughData):
            long_term_monthly_kt(daily)
            if daily["kt"].count() >= 365.25 * LEAST_YEARS:
                yield station, site


def errors(records: Records) -> Iterator[dict[str, Any]]:
    groups = list(regions(dict(scored_sites(records))))
    for region, group in track(enumerate(groups), "Scoring", len(groups)):
        others = [
            daily
            for site, daily in records.values()
            if not any(are_neighbours(site, records[station][0]) for station in group)
        ]
        libraries = {method: build_library(others, classes) for method, classes in COUNTED.items()}
        for station in group:
            (site, daily), streams = records[station], partial(seeded_rng, SEED, station)
            record = ReferenceRecord(site, year_by_year(daily["kt"]))
            scorer = Scorer(record, YEARS, streams)
            model = partial(model_from_means, site, long_term_monthly_kt(daily))
            models = {
                **{method: model(method, library=one) for method, one in libraries.items()},
                **{method: model(method) for method in PUBLISHED},
                "persistent": model("persistent", blind=True),
            }
            found = {method: scorer.run(one).errors for method, one in models.items()}
            found[NOISE] = record.sampling_noise(streams(NOISE))
            for method, row in found.items():
                yield {"region": region, "station": station, "method": method} | row


def difference(ours: pd.Series, theirs: pd.Series) -> tuple[float, float, float]:
    """Return the mean of the paired differences, and its 95 % interval."""
    by_region = (ours - theirs).groupby("region").agg(["sum", "count"]).to_numpy()
    drawn = seeded_rng(SEED, "regions").choice(by_region, (DRAWS, len(by_region))).sum(axis=1)
    low, high = np.quantile(drawn[:, 0] / drawn[:, 1], [0.025, 0.975])
    return (ours - theirs).mean(), low, high


def print_scores(rows: pd.DataFrame) -> None:
    signed = rows.set_index(["method", "region", "station"])[list(MEASURES)].rename(
        columns=MEASURES
    )
    sizes, methods = signed.abs(), rows["method"].unique()
    table = sizes.groupby("method", sort=False).mean()
    three_days = rows[rows["method"] != NOISE].groupby("method")["array_3d_pct"]
    table["Bias, 3 days (%)"] = three_days.mean()
    table["Over 10 % too small at (%)"] = three_days.agg(lambda e: 100 * (e < -10).mean())
    title = f"{rows['station'].nunique()} stations in {rows['region'].nunique()} regions"
    print_table(f"Mean absolute errors at {title}", table, STYLES)

    libraries = [*COUNTED, *PUBLISHED]
    by_method = {name: sizes[name].unstack("method")[libraries].dropna() for name in sizes}
    wins = pd.DataFrame({name: t.idxmin(axis=1).value_counts() for name, t in by_method.items()})
    title = "Stations at which each library is the best of the seven"
    print_table(title, wins.reindex(libraries).fillna(0), dict.fromkeys(wins, ".0f"))

    for method in COUNTED:
        print_differences(sizes, method, [one for one in methods if one not in (method, NOISE)])


def print_differences(sizes: pd.DataFrame, method: str, rivals: list[str]) -> None:
    print(f"\n### The error of {method} less the other's (95 % interval); stations where lower")
    print(f"\n| | {' | '.join(sizes)} |\n|{'---|' * (len(MEASURES) + 1)}")
    for rival in rivals:
        cells = []
        for name in sizes:
            ours, theirs = sizes[name].xs(method), sizes[name].xs(rival)
            mean, low, high = difference(ours, theirs)
            style = f"+{STYLES.get(name, '.1f')}"
            noise = ", within sampling noise" if low <= 0 <= high else ""
            interval = f"{low:{style}} to {high:{style}}{noise}"
            cells.append(f"{mean:{style}} ({interval}); {(ours < theirs).sum()}")
        print(f"| {rival} | {' | '.join(cells)} |")


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    results = Path(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
    records = {
        str(one.station): (one.site, one.measured_days()[["kt", "h0_wh_m2"]])
        for one in stage_tables(results, "aggregate/daily")
        if not one.reason
    }
    if not records:
        sys.exit(f"{results} holds no daily table. Name the results folder of a finished study.")
    print_hours(stage_tables(results, "validate/inventory"), records)
    for method, classes in COUNTED.items():
        library = build_library([daily for _, daily in records.values()], classes)
        print(f"\n{method}, from all stations. {class_months_in_words(library.class_months)}")
    print_scores(pd.DataFrame(errors(records)))


if __name__ == "__main__":
    main()
