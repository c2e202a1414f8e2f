"""Alvarez's Tables 5.1 to 5.3 and appendices, beside the PageRank stage's on other years."""

import pandas as pd

from heliosynth.evaluation._published._alvarez import best_variants
from heliosynth.evaluation._published._printed import printed
from heliosynth.evaluation._published._replication import beside

_KJ_PER_WH = 3.6
_PARAMETERS = ("window_days", "classes", "tolerance", "damping", "level")
# Table 5.3 is December at this station.
_PERIODS_STATION, _PERIODS_MONTH = "A876", 12


def pagerank_rows(
    station: str,
    counts: pd.DataFrame,
    indicators: pd.DataFrame,
    periods: pd.DataFrame,
    variants: pd.DataFrame,
) -> pd.DataFrame:
    """Take one station's rows of the stage's tables. Our blind figure follows each of hindsight."""
    tables = [_counts(station, counts), _indicators("5.2", station, indicators)]
    if station == _PERIODS_STATION:
        december = periods[periods["month"] == _PERIODS_MONTH].groupby("period", sort=False)
        tables += [_indicators("5.3", period, rows) for period, rows in december]
    return pd.concat([*tables, _daily_shares(station, variants)])


def _counts(station: str, counts: pd.DataFrame) -> pd.DataFrame:
    ours = {f"{row.parameter} {float(row.value):g}": row.count for row in counts.itertuples()}
    theirs = printed("alvarez_parameter_counts", "5.1")[station]
    return pd.DataFrame(
        {
            "table": "5.1",
            "cell": [f"{station}, {row}" for row in theirs.index],
            "published": theirs.to_numpy(float),
            "ours": [float(ours.get(row, 0)) for row in theirs.index],
        }
    )


def _indicators(table: str, row: str, by_protocol: pd.DataFrame) -> pd.DataFrame:
    """Return the indicators in his unit, kJ/m2, and with U95 as he computed it."""
    values = by_protocol.set_index("protocol").select_dtypes("number")
    values = values.assign(u95_wh_m2=values["u95_as_printed_wh_m2"])
    energies = _KJ_PER_WH * values.filter(like="_wh_m2")
    values = values.join(energies.rename(columns=lambda name: name.removesuffix("_wh_m2")))
    cells = beside("alvarez_indicators", table, row, values.loc["hindsight"].to_dict())
    if "blind" in values.index:
        blind = beside("alvarez_indicators", table, row, values.loc["blind"].to_dict())
        cells["ours_blind"] = blind["ours"]
    return cells


def _daily_shares(station: str, variants: pd.DataFrame) -> pd.DataFrame:
    """The days differ, so the appendices are compared by how often each value was a day's best."""
    theirs = best_variants()
    both = {"published": theirs[theirs["station"] == station], "ours": variants}
    tables = []
    for parameter in _PARAMETERS:
        shares = {
            name: rows.loc[rows["period"] == "day", parameter].astype(float).value_counts(True)
            for name, rows in both.items()
        }
        table = 100 * pd.DataFrame(shares).fillna(0).sort_index()
        cells = [f"{station}, {parameter} {value:g}, share of days in %" for value in table.index]
        tables.append(table.assign(table="Appendices", cell=cells))
    return pd.concat(tables)
