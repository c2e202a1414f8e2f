"""Scores in a few numbers, and in words."""

import pandas as pd

from heliosynth._scoreboard._measures import ERRORS
from heliosynth._scoreboard._station import FROM_MEANS, HELD_OUT, NOISE, PROTOCOLS

_ROW = ["protocol", "method"]


def with_ranks(errors: pd.DataFrame) -> pd.DataFrame:
    """Add each method's rank by absolute error within its protocol, averaged over the measures."""
    methods = errors[errors["method"] != NOISE]
    ranks = methods[list(ERRORS)].abs().groupby(methods["protocol"]).rank()
    return errors.assign(mean_rank=ranks.mean(axis=1))


def best_method(errors: pd.DataFrame, protocol: str) -> str | None:
    """Return the method of the lowest mean rank; None if the protocol has no scores."""
    ranks = errors[errors["protocol"] == protocol].set_index("method")["mean_rank"].dropna()
    return str(ranks.idxmin()) if len(ranks) else None


def mean_absolute_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each protocol and method from the rows of many stations."""
    return with_ranks(_over_stations(errors.assign(**errors[list(ERRORS)].abs())))


def mean_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Return the same with signs, which shows a method's bias."""
    return _over_stations(errors[errors["method"] != NOISE])


def scores_in_words(errors: pd.DataFrame, *, averaged: bool = False) -> str:
    """Name the best method of each protocol that is out of sample, with its errors in sizing."""
    openings = {
        FROM_MEANS: "From twelve monthly means alone",
        HELD_OUT: "Fitted to half the years and tested on the others",
    }
    sentences = []
    for protocol, opening in openings.items():
        if method := best_method(errors, protocol):
            rows = errors[errors["protocol"] == protocol].set_index("method")
            sizing = _sizing_in_words(rows.loc[method], rows.loc[NOISE], averaged)
            sentences.append(f"{opening}, the best generator is {method}{sizing}.")
    return " ".join(sentences) or "No generator could be scored on data that it had not seen."


def _sizing_in_words(row: pd.Series, noise: pd.Series, averaged: bool) -> str:
    error, chance = row["array_8d_pct"], noise["array_8d_pct"]
    if pd.isna(error):
        return ""
    off = "off on average" if averaged else "too large" if error > 0 else "too small"
    beside = f" (chance alone: {chance:.0f} %)" if pd.notna(chance) else ""
    return f": its array for an 8-day battery is {abs(error):.0f} % {off}{beside}"


def _over_stations(errors: pd.DataFrame) -> pd.DataFrame:
    rows = errors.groupby(_ROW, sort=False)
    table = pd.concat([rows.size().rename("stations"), rows[list(ERRORS)].mean()], axis=1)
    return table.reset_index().sort_values(
        "protocol", key=lambda names: names.map(PROTOCOLS.index), kind="stable", ignore_index=True
    )
