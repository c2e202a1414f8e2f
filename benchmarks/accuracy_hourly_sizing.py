"""Compare the array from synthetic hours with that from a record's own; print Markdown tables.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_hourly_sizing.py [STATION...]

The system is lossless and has no heat. The shipped models, daily and hourly, are used without the
scored station and those within 100 km of it. A satellite's record is fitted as it is, since its own
hours are the reference. Synthetic records have the dates, and so the gaps, of the measured one.
"""

import sys
import warnings
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np
import pandas as pd
from hourly_records import (
    GROUND,
    INMET,
    MORE_INMET,
    SATELLITE,
    data_folder,
    hourly_model_without,
    print_table,
    sources,
)

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._calendar import MONTH_STARTS, Calendar
from heliosynth._process import track
from heliosynth._record import HOUR
from heliosynth._seeds import seeded_rng
from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel, model_from_record
from heliosynth.quality import ValidatedRecord, daily_totals
from heliosynth.sizing import HourlyBalance, SizingSettings
from heliosynth.sizing._load import hourly_load_wh, mean_load_wh
from heliosynth.solar import daily_h0_wh_m2, sun_over_intervals

SEED = 1
LOADS, CRITERIA = ("evening", "flat", "daytime"), ("days", "energy")
BATTERY_DAYS, LLP = (1.5, 2.0, 3.0), 0.01
LOSSLESS = SizingSettings(
    array_efficiency=1.0, battery_efficiency=1.0, inverter_efficiency=1.0, load_profile="flat"
)
LONG_YEARS = 8
DULL_KT, LEAST_DULL_DAYS = 0.25, 15
# Synthetic records are pooled to about these years, so that the luck of one does not count.
SPLIT_YEARS, SYNTHETIC_YEARS = 30, 150
OWN_DAYS, SYNTHETIC_DAYS = "Own days", "Synthetic days"


class Replay(DailyModel):
    """Gives the same years of Kt again and again."""

    kt: tuple[float, ...]

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        done = 0
        for piece in pieces:
            yield {"kt": np.take(self.kt, done + np.arange(piece.days), mode="wrap")}
            done += piece.days


def arrays(supply: FloatArray, late_h: float = 0.0) -> FloatArray:
    """Return the array of each load, criterion and battery, for rows that begin ``late_h`` late."""
    found = []
    for load, criterion in product(LOADS, CRITERIA):
        system = LOSSLESS.model_copy(update={"load_profile": load, "criterion": criterion})
        day = hourly_load_wh(system)[:1] / mean_load_wh(system)
        day += abs(late_h) * (np.roll(day, -int(np.sign(late_h))) - day)
        balance = HourlyBalance(np.ascontiguousarray(supply), day, np.zeros(1, int), system)
        found.append(balance.smallest_arrays(BATTERY_DAYS, LLP))
    return np.concatenate(found)


def synthetic_records(model: DailyModel, rows: np.ndarray, years: int, label: str) -> FloatArray:
    """Return the supply, shaped (records, days, 24), on some days of a run of 365-day years."""
    span, repeats = int(rows[-1] // 365 + 1), int(np.ceil(365 * years / len(rows)))
    system = LOSSLESS.model_copy(update={"years": span * repeats})
    with hourly_model_without(model.site):
        supply = HourlyBalance.of_model(model, system, seeded_rng(SEED, label)).supply
    return supply.reshape(repeats, -1, 24)[:, rows]


def steps(station: str, group: str, record: ValidatedRecord) -> tuple[pd.DataFrame, float, float]:
    """Return the arrays of each step from the record to its model, its years, and their noise."""
    site, daily = record.site, daily_totals(record)
    hours = record.frame.assign(ghi_wh_m2=record.frame["ghi_wh_m2"].where(record.valid))
    hours = hours.drop(columns="temp_air_c", errors="ignore")
    own = HourlyBalance.of_hours(site, hours[["ghi_wh_m2"]], LOSSLESS)
    found, late_h = {"whole hours": arrays(own.supply)}, 0.0
    if group == SATELLITE:
        # The reader shares these instants out to whole hours. The reference keeps them as they are.
        hours = pd.read_parquet(data_folder() / f"hourly/{station}.parquet").set_index("time")
        hours = hours.drop(columns="temp_air_c")
        late_h = -0.5

    def measured(columns: pd.DataFrame) -> FloatArray:
        return arrays(HourlyBalance.of_hours(site, columns, LOSSLESS).supply, late_h)

    found["global"] = measured(hours[["ghi_wh_m2"]]) if late_h else found["whole hours"]
    found["record"] = measured(hours) if "dni_wh_m2" in hours else found["global"]

    dates = pd.DatetimeIndex(own.dates)
    dates = dates[(dates.month != 2) | (dates.day != 29)]
    dates = dates.intersection(daily["ghi_wh_m2"].dropna().index)
    days = (MONTH_STARTS[dates.month - 1] + dates.day).to_numpy()
    rows = 365 * (dates.year - dates.year[0]).to_numpy() + days - 1
    kt = np.zeros(365 * (rows[-1] // 365 + 1))
    kt[rows] = daily["ghi_wh_m2"][dates] / daily_h0_wh_m2(site.latitude, days)
    fitted = model_from_record(site, daily, blind=True)
    fitted = fitted.model_copy(update={"monthly_temp_air_c": None})
    replay = Replay(method="replay", site=site, monthly_kt=fitted.monthly_kt, kt=kt.tolist())
    split = synthetic_records(replay, rows, SPLIT_YEARS, station)
    synthetic = synthetic_records(fitted, rows, SYNTHETIC_YEARS, station)
    found[OWN_DAYS] = arrays(split.reshape(-1, 24))
    found[SYNTHETIC_DAYS] = arrays(synthetic.reshape(-1, 24))
    noise = np.log([arrays(one) for one in synthetic[:8]]).std(axis=0, ddof=1).mean()
    return pd.DataFrame(found), len(rows) / 365, 100 * noise


def dull_beam_pct(station: str, site: Site) -> float:
    """Return the share of beam in the global irradiation of a file's dull days of winter."""
    path = data_folder() / f"hourly/{station}.parquet"
    if not path.exists() or "dni_wh_m2" not in (hours := pd.read_parquet(path).set_index("time")):
        return np.nan
    hours = hours.join(sun_over_intervals(site, hours.index, HOUR))
    hours["beam_wh_m2"] = hours["dni_wh_m2"] * hours["cos_zenith"]
    hours = hours[["ghi_wh_m2", "beam_wh_m2", "h0_wh_m2"]].dropna()
    days = hours.groupby((hours.index + site.utc_offset_h * HOUR).normalize()).sum()
    winter = days.index.month.isin([11, 12, 1, 2] if site.latitude > 0 else [5, 6, 7, 8])
    dull = days[winter & (days["ghi_wh_m2"] < DULL_KT * days["h0_wh_m2"])]
    if len(dull) < LEAST_DULL_DAYS:
        return np.nan
    return 100 * dull["beam_wh_m2"].sum() / dull["ghi_wh_m2"].sum()


def errors_pct(found: pd.DataFrame, step: str, reference: str) -> pd.Series:
    return 100 * (found[step] / found[reference] - 1)


def scores(found: pd.DataFrame) -> dict[str, float]:
    """Return the mean and the mean absolute error of the designs, against both references."""
    row = {}
    for (reference, against), step in product(
        {"record": "", "global": ", global only"}.items(), (OWN_DAYS, SYNTHETIC_DAYS)
    ):
        errors = errors_pct(found, step, reference)
        row[f"{step}{against}"] = errors.mean()
        row[f"{step}{against}, absolute"] = errors.abs().mean()
    return row


def parts(found: pd.DataFrame) -> dict[str, float]:
    """Return what each step adds to the array of the one before."""
    return {
        "Beam by DIRINT": errors_pct(found, "global", "record").mean(),
        "Instants to whole hours": errors_pct(found, "whole hours", "global").mean(),
        "Synthetic hours": errors_pct(found, OWN_DAYS, "whole hours").mean(),
        "Synthetic days": errors_pct(found, SYNTHETIC_DAYS, OWN_DAYS).mean(),
    }


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    known, rows, shares, groups = sources(), {}, {}, {}
    kinds = {INMET: INMET, MORE_INMET: INMET, GROUND: GROUND, SATELLITE: SATELLITE}
    wanted = sys.argv[1:] or [name for name, source in known.items() if source.group in kinds]
    for station in track(wanted, "Sizing", len(wanted)):
        group, record = known[station].group, known[station].validated()
        kind = kinds.get(group, GROUND)
        if kind == INMET and daily_totals(record)["kt"].count() < 365 * LONG_YEARS:
            continue
        try:
            found, years, noise = steps(station, group, record)
        except NotEnoughData as error:
            print(f"{station} is left out. {error}", file=sys.stderr)
            continue
        rows[station] = {"Years": years, **scores(found), "Noise of the record": noise}
        beam = {"Beam on dull winter days, of global": dull_beam_pct(station, record.site)}
        shares[station], groups[station] = parts(found) | beam, kind
    table = pd.DataFrame(rows).T
    chosen = dict(list(table.groupby(groups, sort=False)))
    chosen |= {f"{LONG_YEARS} years or more": table[table["Years"] >= LONG_YEARS], "All": table}
    means = pd.DataFrame({f"{name}, mean of {len(t)}": t.mean() for name, t in chosen.items()}).T
    print_table("Error of the array (%)", pd.concat([table, means]), ".1f")
    print_table("What each step adds to the array (%)", pd.DataFrame(shares).T, ".1f")


if __name__ == "__main__":
    main()
