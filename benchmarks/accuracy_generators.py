"""Score the daily generators on 17 long records, and the default on others; print Markdown.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_generators.py

The 17 are taken as their providers give them, with the BSRN limits but no health checks.
Whatever learns from stations has not seen the scored station, or any within 100 km of it.
"""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import pandas as pd

from heliosynth._bundle import bundled
from heliosynth._process import track
from heliosynth._record import Record
from heliosynth._seeds import seeded_rng
from heliosynth._site import Site
from heliosynth.evaluation._scoreboard.board import (
    FROM_MEANS,
    IN_SAMPLE,
    NOISE,
    PROTOCOLS,
    Scorer,
    mean_absolute_errors,
    mean_errors,
    score_pooled_libraries,
    score_station,
)
from heliosynth.evaluation._scoreboard.measures import ReferenceRecord, year_by_year
from heliosynth.evaluation._settings import ScoreboardSettings
from heliosynth.generators._methods import model_from_means, model_from_record
from heliosynth.generators._persistent.stations import stations_away_from
from heliosynth.quality._settings import QualitySettings
from heliosynth.quality._totals import daily_totals, long_term_monthly_kt
from heliosynth.quality._validate import validate_record
from heliosynth.readers._read import read_record
from heliosynth.readers._settings import ReadOptions

SEED = 1
INMET_YEARS = {
    "A001": (2010, 2024),
    "A801": (2007, 2024),
    "A701": (2007, 2015),
    "A101": (2010, 2020),
    "A807": (2007, 2019),
}
SHORT_INMET = [f"A{n:03}" for n in (45, 135, 201, 205, 313, 320, 321, 401, 652, 841, 858, 860, 875)]
# Members of formats.zip.
UNSEEN_RECORDS = {
    "Swift Current": ("dssat/SWIF6752.WTH", ReadOptions()),
    "IRRI": (
        "irri/Philippines_IRRI.csv",
        ReadOptions(latitude=14.18, longitude=121.25, unit="kJ/m2"),
    ),
    "Kings Creek": (
        "kings_creek_hourly/kings_creek_2022_2023_hourly.csv",
        ReadOptions(latitude=39.1, longitude=-96.6, time_zone="-6", stamp="end", unit="MJ/m2"),
    ),
    "Crete (NASA POWER)": (
        "nasa_power_daily/POWER_Point_Daily_19840101_20201231_035d0309N_024d8335E_LST.csv",
        ReadOptions(),
    ),
}
# The lag-1 autocorrelation that is usually quoted with Graham's model.
GRAHAM_PHI = 0.29
SETTINGS = ScoreboardSettings(methods=("persistent", "graham", "gumbel", "aguiar", "markov"))
COLUMNS = {
    "KS": ("ks", ".3f"),
    "r1": ("r1_error", ".3f"),
    "Spread": ("spread", ".2f"),
    "Array, 3 days (%)": ("array_3d_pct", ".1f"),
    "Array, 8 days (%)": ("array_8d_pct", ".1f"),
    "Longest dull spell (%)": ("longest_spell_pct", ".1f"),
    **{f"Worst {days} days (%)": (f"worst_{days}d_pct", ".1f") for days in (3, 7, 30)},
}


def records(folder: Path) -> Iterator[tuple[str, Site, pd.DataFrame]]:
    """Yield each station's label, site and health-checked daily table."""
    for station, record in raw_records(folder):
        yield station, record.site, daily_totals(validate_record(record))


def raw_records(folder: Path) -> Iterator[tuple[str, Record]]:
    for row in pd.read_csv(folder / "daily" / "stations.tsv", sep="\t").itertuples():
        options = ReadOptions(latitude=row.latitude, longitude=row.longitude)
        yield row.station, read_record([folder / "daily" / f"{row.station}.csv"], options)
    for code, (first, last) in INMET_YEARS.items():
        years = range(first, last + 1)
        paths = [folder / "inmet" / f"{year}.zip" for year in years]
        yield code, read_record(paths, ReadOptions(inmet_code=code), years=years)


def all_errors(folder: Path) -> pd.DataFrame:
    rows, sites, tables = [], {}, {}
    for station, record in track(raw_records(folder), "Scoring", total=17):
        site = sites[station] = record.site
        unchecked = validate_record(record, QualitySettings(check_health=False))
        daily = tables[station] = daily_totals(unchecked)
        streams = partial(seeded_rng, SEED, station)
        scores = score_station(site, daily, SETTINGS, seed=SEED, station=station)
        scorer = Scorer(ReferenceRecord(site, year_by_year(daily["kt"])), SETTINGS.years, streams)
        graham = model_from_means(site, long_term_monthly_kt(daily), "graham", phi=GRAHAM_PHI)
        valid, others = daily_totals(validate_record(record)), stations_away_from(site)
        checked = model_from_record(site, valid, "persistent", stations=others)
        rows += scores.errors.assign(station=station).to_dict("records")
        for protocol, method, model in [
            (FROM_MEANS, f"graham, φ = {GRAHAM_PHI}", graham),
            (IN_SAMPLE, "persistent, fitted without suspect days", checked),
        ]:
            labels = {"station": station, "protocol": protocol, "method": method}
            rows.append(labels | scorer.run(model).errors)
    rows += score_pooled_libraries(sites, tables.__getitem__, SETTINGS, partial(seeded_rng, SEED))
    return pd.DataFrame(rows)


def other_records(folder: Path) -> Iterator[tuple[str, Record]]:
    """Yield the shorter INMET records, and those that had no part in the training or the design."""
    archives = sorted((folder / "inmet").glob("202?.zip"))
    for code in SHORT_INMET:
        yield code, read_record(archives, ReadOptions(inmet_code=code))
    wageningen = ReadOptions(latitude=51.97, longitude=5.67)
    yield "Wageningen", read_record([bundled("resources/wageningen.csv")], wageningen)
    with TemporaryDirectory() as scratch, ZipFile(folder / "formats.zip") as archive:
        for station, (member, options) in UNSEEN_RECORDS.items():
            yield station, read_record([archive.extract(member, scratch)], options)


def other_errors(folder: Path) -> pd.DataFrame:
    """Score the default generator from twelve means, against the days that pass the checks."""
    rows = {}
    for station, record in other_records(folder):
        site, daily = record.site, daily_totals(validate_record(record))
        means, others = long_term_monthly_kt(daily), stations_away_from(site)
        reference = ReferenceRecord(site, year_by_year(daily["kt"]))
        scorer = Scorer(reference, SETTINGS.years, partial(seeded_rng, SEED, station))
        rows[station] = scorer.run(model_from_means(site, means, stations=others)).errors
    errors = pd.DataFrame(rows).T
    errors["spread"] = 1 + errors["monthly_spread_pct"] / 100
    errors.loc["INMET, mean absolute"] = errors.loc[SHORT_INMET].abs().mean()
    return errors


def print_table(title: str, rows: pd.DataFrame) -> None:
    print(f"\n### {title}\n\n| | {' | '.join(COLUMNS)} |\n|{'---|' * (len(COLUMNS) + 1)}")
    for label, row in rows.iterrows():
        cells = [format(row[name], style).replace("nan", "") for name, style in COLUMNS.values()]
        print(f"| {label} | {' | '.join(cells)} |")


def main() -> None:
    folder = Path(os.environ["HELIOSYNTH_DATA"])
    errors = all_errors(folder)
    board, bias = (
        table(errors).set_index(["protocol", "method"])
        for table in (mean_absolute_errors, mean_errors)
    )
    board["spread"] = 1 + bias["monthly_spread_pct"] / 100
    for protocol in PROTOCOLS:
        rows = board.xs(protocol).sort_index(key=lambda methods: methods == NOISE, kind="stable")
        print_table(f"Mean absolute errors: {protocol}", rows)
    errors["spread"] = 1 + errors["monthly_spread_pct"] / 100
    from_means = errors[errors["protocol"] == FROM_MEANS].set_index("station")
    for method in ("persistent", "aguiar"):
        print_table(
            f"Each station: {method}, {FROM_MEANS}", from_means.query(f"method == '{method}'")
        )
    print_table(f"Other records: persistent, {FROM_MEANS}", other_errors(folder))


if __name__ == "__main__":
    main()
