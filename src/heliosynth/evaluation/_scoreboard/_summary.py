"""Scores in a few numbers, and in words."""

from math import inf

import pandas as pd

from heliosynth.evaluation._scoreboard._measures import ERRORS
from heliosynth.evaluation._scoreboard._station import FROM_MEANS, HELD_OUT, NOISE, PROTOCOLS
from heliosynth.generators import DEFAULT_METHOD

_ROW = ["protocol", "method"]


def with_overall(errors: pd.DataFrame) -> pd.DataFrame:
    """Add ``times_noise``: the mean over the measures of absolute error over sampling noise."""
    sizes = errors.set_index("protocol")[list(ERRORS)].abs()
    noise = sizes[(errors["method"] == NOISE).to_numpy()].reindex(sizes.index)
    ratios = sizes.to_numpy() / noise.where(noise > 0)
    return errors.assign(times_noise=ratios.mean(axis=1).to_numpy())


def best_method(errors: pd.DataFrame, protocol: str) -> str | None:
    """Return the method that is nearest overall; None if there is no score, or no noise."""
    rows = errors[(errors["protocol"] == protocol) & (errors["method"] != NOISE)]
    overall = rows.set_index("method")["times_noise"].dropna()
    return str(overall.idxmin()) if len(overall) else None


def mean_absolute_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each protocol and method from the rows of many stations."""
    return with_overall(_over_stations(errors.assign(**errors[list(ERRORS)].abs())))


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
            lead = rows["times_noise"].get(DEFAULT_METHOD, inf) - rows.loc[method, "times_noise"]
            if 0 < lead < rows.loc[method].get("stations", 1) ** -0.5:
                sentences.append(f"Its lead over {DEFAULT_METHOD}, the default, is within chance.")
    return " ".join(sentences) or (
        "The generators are scored, but it takes three whole years to tell which is best."
    )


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
