"""The findings of the score and scoreboard stages, made from stored tables and facts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from heliosynth.evaluation._scoreboard.board import FROM_MEANS, HELD_OUT, NOISE, best_method
from heliosynth.evaluation._scoreboard.measures import BATTERY_DAYS


def scores_in_words(errors: pd.DataFrame, facts: Mapping[str, Any]) -> str:
    """Name a station's best method under each protocol that is out of sample.

    Args:
        errors: ``StationScores.errors``.
        facts: ``StationScores.facts``.

    Returns:
        Sentences on each best method, its sizing errors and its lead over the runner-up.
    """
    return _best_in_words(errors, facts.get("leads", {}), averaged=False)


def scoreboard_in_words(scoreboard: pd.DataFrame, facts: Mapping[str, Any]) -> str:
    """Name the best method over all stations under each protocol that is out of sample.

    Args:
        scoreboard: ``Scoreboard.mean_absolute_errors``.
        facts: ``Scoreboard.facts``.

    Returns:
        Sentences on the number of stations, and on each best method and its lead.
    """
    count, best = facts["stations"], _best_in_words(scoreboard, facts["leads"], averaged=True)
    return f"Scored on {count} {'stations' if count > 1 else 'station'}. {best}"


def lead_in_words(lead: Mapping[str, Any]) -> str:
    if lead["margin"] is None:
        verdict = "cannot be told from chance without a second station"
    else:
        verdict = "is more than chance" if lead["size"] > lead["margin"] else "is within chance"
    return f"Its lead over the runner-up, {lead['runner_up']}, {verdict}."


def _best_in_words(errors: pd.DataFrame, leads: Mapping[str, Any], *, averaged: bool) -> str:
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
            if protocol in leads:
                sentences.append(lead_in_words(leads[protocol]))
    return " ".join(sentences) or (
        "The generators are scored, but it takes three whole years to tell which is best."
    )


def _sizing_in_words(row: pd.Series, noise: pd.Series, averaged: bool) -> str:
    parts = []
    for days in BATTERY_DAYS:
        error, chance = row[f"array_{days}d_pct"], noise[f"array_{days}d_pct"]
        if pd.notna(error):
            off = "off on average" if averaged else "too large" if error > 0 else "too small"
            beside = f" (chance alone: {chance:.0f} %)" if pd.notna(chance) else ""
            parts.append(f"{abs(error):.0f} % {off} for a battery of {days} days{beside}")
    return f": its array is {' and '.join(parts)}" if parts else ""
