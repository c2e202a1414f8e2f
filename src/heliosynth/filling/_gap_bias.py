"""Test whether a station's missing days are duller or brighter than its measured ones."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._arguments import as_daily_table, as_validated, converting, daily_with, each
from heliosynth._errors import NotEnoughData, warn
from heliosynth._types import BoolArray, FloatArray
from heliosynth.quality import QualitySettings, ValidatedRecord, daily_totals, measured_days

SIGNIFICANCE_LEVEL = 0.01
# A smaller bias of the mean Kt moves an array by less than 1 %.
LEAST_BIAS_PCT = 0.25
_LEAST_MISSING_DAYS = 5
# The smallest possible p-value is one over the number of days.
_LEAST_DAYS = 100
_LEAST_MEASURED_DAYS_A_MONTH = 5
_LEAST_CORRELATION = 0.5
# With less H0 than this, a day's Kt says more about the sensor's offset than about the sky.
_DARK_DAY_WH_M2 = 400.0
_HIGHEST_KT = 0.9
# Reading further neighbours would slow a network's study, and add little.
_ENOUGH_COVER = 0.8


@converting(daily=daily_with("kt", "h0_wh_m2"), references=each(as_daily_table))
def gap_bias(daily: pd.DataFrame, references: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Test whether a station's missing days are duller or brighter than its measured ones.

    A reference is a satellite's series or a neighbour. Its Kt on the days that the station lacks
    is compared with its Kt on the days that the station has, within each calendar month. The
    p-value comes from shifting the pattern of gaps round the record by every number of days, which
    keeps both the runs of gaps and the autocorrelation of the weather.

    Args:
        daily: The station's table of ``daily_totals``. A day is missing if it is unusable or
            filled, and lies between the first and the last measured day.
        references: Tables of ``daily_totals``, by the name to show for each.

    Returns:
        A row for each ``reference`` that allows the test. The first row is the reference with the
        most evidence (covered days times squared correlation), and only its verdict should be
        used, so that more references do not give more false alarms. The other columns are:

        - ``missing_days``, and ``covered_days``: those of them that were compared.
        - ``correlation``: of the two series' Kt, without the seasons.
        - ``missing_kt`` and ``measured_kt``: the reference's mean Kt on the covered days, and on
          the measured days of the same calendar months.
        - ``p_value``: two-sided.
        - ``kt_bias_pct``: how much too high the station's mean Kt is for lack of the covered days.
        - ``verdict``: "duller" or "brighter" if the p-value is at most 0.01 and the bias is at
          least 0.25 %; otherwise "not biased".

    Raises:
        NotEnoughData: The record has hardly any gaps, or no reference allows the test.
    """
    return _table(_sunlit_kt(daily), references.items())


@converting(validated=as_validated, references=each(as_validated))
def check_gaps(
    validated: ValidatedRecord,
    references: Iterable[tuple[str, ValidatedRecord]],
    settings: QualitySettings | None = None,
) -> pd.DataFrame:
    """Do as ``gap_bias`` with validated records, and warn if the gaps bias the station's record.

    Args:
        validated: The station's record.
        references: The name and the record of each neighbour or satellite's series, the nearest
            first. They are taken one at a time, until one covers 80 % of the missing days.
            Typical years and monthly means are passed over.
        settings: ``max_missing_share`` says how much of a day may be missing.

    Returns:
        The table of ``gap_bias``.

    Raises:
        NotEnoughData: As ``gap_bias`` does, or the station's record has no real, measured days.
    """
    if validated.satellite or not _has_real_days(validated):
        raise NotEnoughData("The test of missing days needs the measured days of real years.")
    days = (
        (name, daily_totals(record.as_measured(), settings))
        for name, record in references
        if _has_real_days(record)
    )
    table = _table(_sunlit_kt(daily_totals(validated.as_measured(), settings)), days, _ENOUGH_COVER)
    warn_of_gap_bias(table)
    return table


def gap_bias_found(tables: Iterable[pd.DataFrame]) -> dict[str, Any] | None:
    """Return the row that decides for a station, if it says that the gaps bias the record.

    Args:
        tables: Tables of ``gap_bias`` for one station, such as one for its neighbours and one for
            its satellite's series.

    Returns:
        Of the tables' first rows with the verdict "duller" or "brighter", the one with the most
        evidence; None if there is none.
    """
    rows = (table.to_dict("records")[0] for table in tables)
    return max((row for row in rows if row["verdict"] != "not biased"), key=_evidence, default=None)


def warn_of_gap_bias(table: pd.DataFrame) -> None:
    """Warn if a station's gaps bias its record, and say which way an array errs."""
    if not (row := gap_bias_found([table])):
        return
    high, small = ("high", "small") if row["verdict"] == "duller" else ("low", "large")
    share = "" if row["covered_days"] == row["missing_days"] else f"{row['covered_days']:,} of "
    warn(
        f"The missing days are {row['verdict']} than the measured ones. On {share}the "
        f"{row['missing_days']:,} missing days, {row['reference']} has a mean Kt of "
        f"{row['missing_kt']:.2f}, against {row['measured_kt']:.2f} on the measured days of the "
        f"same months (p = {row['p_value']:.1g}). The record's mean Kt is therefore about "
        f"{abs(row['kt_bias_pct']):.1f} % too {high}, and an array that is sized on the measured "
        f"days alone is too {small}."
    )


def _has_real_days(record: ValidatedRecord) -> bool:
    return record.resolution != "monthly" and not record.typical_year


def _sunlit_kt(daily: pd.DataFrame) -> pd.Series:
    """Return the measured Kt from the first usable day to the last; an absent row is a gap."""
    daily = measured_days(daily).asfreq("D")
    kt = daily["kt"][daily["h0_wh_m2"].interpolate() > _DARK_DAY_WH_M2]
    return kt[kt.ffill().notna() & kt.bfill().notna()]


def _table(
    kt: pd.Series, references: Iterable[tuple[str, pd.DataFrame]], enough_cover: float = np.inf
) -> pd.DataFrame:
    missing_days, rows = int(kt.isna().sum()), []
    if missing_days < _LEAST_MISSING_DAYS:
        raise NotEnoughData(f"The record has fewer than {_LEAST_MISSING_DAYS} missing days.")
    for name, daily in references:
        if row := _compare(kt, measured_days(daily)["kt"].reindex(kt.index)):
            rows.append({"reference": name, "missing_days": missing_days, **row})
            if row["covered_days"] >= enough_cover * missing_days:
                break
    if not rows:
        raise NotEnoughData(
            "The test of missing days needs a neighbour or a satellite's series that has "
            f"{_LEAST_DAYS} of the record's days, including {_LEAST_MISSING_DAYS} missing ones, "
            f"and whose Kt correlates with the station's by {_LEAST_CORRELATION} or more."
        )
    return pd.DataFrame(sorted(rows, key=_evidence, reverse=True))


def _evidence(row: Mapping[str, Any]) -> float:
    return row["covered_days"] * row["correlation"] ** 2


def _compare(kt: pd.Series, reference_kt: pd.Series) -> dict[str, Any] | None:
    """Return a reference's part of its row, or None if it does not allow the test."""
    own, other, month = kt.to_numpy(), reference_kt.to_numpy(), kt.index.month.to_numpy() - 1
    common = np.bincount(month[~np.isnan(own + other)], minlength=12)
    used = ~np.isnan(other) & (common >= _LEAST_MEASURED_DAYS_A_MONTH)[month]
    own, other, month = own[used], other[used], month[used]
    missing = np.isnan(own)
    if missing.sum() < _LEAST_MISSING_DAYS or len(own) < _LEAST_DAYS:
        return None
    own_means, other_means = (_month_means(x, month, ~missing) for x in (own, other))
    own_anomaly, other_anomaly = (own - own_means)[~missing], (other - other_means)[~missing]
    covariance, variance = own_anomaly @ other_anomaly, own_anomaly @ own_anomaly
    spread = np.sqrt(variance * (other_anomaly @ other_anomaly))
    if not covariance > _LEAST_CORRELATION * spread or np.isclose(spread, 0):
        return None

    missing_kt, measured_kt = other[missing].mean(), other_means[missing].mean()
    # Days are lost for the weather at the station, so the reference is regressed on the station.
    # The opposite regression would understate the bias by the squared correlation.
    usual_kt = own_means[missing].mean()
    lost_kt = np.clip(usual_kt + (missing_kt - measured_kt) * variance / covariance, 0, _HIGHEST_KT)
    measured_sum = kt.sum()
    bias = (measured_sum + missing.sum() * usual_kt) / (measured_sum + missing.sum() * lost_kt) - 1
    statistic, p_value = _shift_test(missing, _standardised(other, month))
    is_biased = p_value <= SIGNIFICANCE_LEVEL and -np.sign(statistic) * 100 * bias >= LEAST_BIAS_PCT
    way = "duller" if bias > 0 else "brighter"
    return {
        "covered_days": int(missing.sum()),
        "correlation": covariance / spread,
        "missing_kt": missing_kt,
        "measured_kt": measured_kt,
        "p_value": p_value,
        "kt_bias_pct": 100 * bias,
        "verdict": way if is_biased else "not biased",
    }


def _month_means(values: FloatArray, month: np.ndarray, rows: BoolArray | slice) -> FloatArray:
    """Return, for each day, the mean of those chosen rows that are in its calendar month."""
    sums, counts = (np.bincount(month[rows], weights, 12) for weights in (values[rows], None))
    return sums[month] / counts[month]


def _standardised(kt: FloatArray, month: np.ndarray) -> FloatArray:
    """Give each calendar month a mean of 0 and an SD of 1, so that a gap can move to any other."""
    anomaly = kt - _month_means(kt, month, slice(None))
    sd = np.sqrt(_month_means(anomaly**2, month, slice(None)))
    return np.divide(anomaly, sd, out=np.zeros_like(sd), where=sd > 1e-9)


def _shift_test(missing: BoolArray, scores: FloatArray) -> tuple[float, float]:
    """Return the missing days' sum of scores, and the share of circular shifts that reach it."""
    sums = np.fft.irfft(np.fft.rfft(missing).conj() * np.fft.rfft(scores), len(scores))
    # Shifts that tie, as with a gap every seventh day, must count in spite of rounding.
    return sums[0], float(np.mean(np.abs(sums) >= abs(sums[0]) - 1e-9))
