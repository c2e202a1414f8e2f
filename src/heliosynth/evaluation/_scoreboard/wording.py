"""The findings of the score and scoreboard stages, made from stored tables and facts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation._scoreboard.board import FROM_MEANS, HELD_OUT
from heliosynth.evaluation._scoreboard.ranking import rank_generators
from heliosynth.generators import method_title

_OPENINGS = {
    FROM_MEANS: "From twelve monthly means alone",
    HELD_OUT: "Fitted to half the years and tested on the others",
}
_NAMED_RANKS = 3


def scores_in_words(errors: pd.DataFrame, facts: Mapping[str, Any]) -> str:
    """Give the head of a station's ranking under each protocol that is out of sample.

    Args:
        errors: ``StationScores.errors``.
        facts: ``StationScores.facts``.

    Returns:
        Sentences on the first three methods, the criterion, and the lead of the first.
    """
    try:
        ranks = rank_generators(errors, facts)
    except NotEnoughData:
        return "The generators are scored, but it takes three whole years to tell which is best."
    sentences = []
    for protocol, rows in ranks.groupby("protocol", sort=False):
        sentences.append(f"{_OPENINGS[protocol]}, {_order_in_words(rows)}")
        won, measures = rows[["measures_won", "measures"]].iloc[0]
        if len(sentences) == 1:
            sentences.append(
                "The score is the error divided by the record's sampling noise, averaged over "
                f"{measures} measures; lower is better, and noise alone scores 1."
            )
        if len(rows) > 1:
            best = method_title(rows["method"].iloc[0])
            sentences.append(f"{best} has the smallest error in {won} of the {measures} measures.")
        if lead := facts.get("leads", {}).get(protocol):
            sentences.append(lead_in_words(lead))
    return " ".join(sentences)


def scoreboard_in_words(scoreboard: pd.DataFrame, facts: Mapping[str, Any]) -> str:
    """Give the head of the ranking over all stations under each protocol that is out of sample.

    Args:
        scoreboard: ``Scoreboard.mean_absolute_errors``.
        facts: ``Scoreboard.facts``.

    Returns:
        The number of stations, followed by the sentences of ``scores_in_words``.
    """
    count, ranks = facts["stations"], scores_in_words(scoreboard, facts)
    return f"Scored on {count} {'stations' if count > 1 else 'station'}. {ranks}"


def lead_in_words(lead: Mapping[str, Any]) -> str:
    size, margin = lead["size"], lead["margin"]
    opening = f"Its lead over the runner-up, {method_title(lead['runner_up'])},"
    if margin is None:
        return f"{opening} cannot be told from sampling noise without a second station."
    if size > margin:
        verdict = "more than sampling noise"
    elif size < -margin:
        # A pooled library may have no score at some stations, and those may be the hard ones.
        verdict = "negative: at the stations that score both, the runner-up is the better"
    else:
        verdict = "within sampling noise, so either may be the better"
    return f"{opening} is {size:.2f} ± {margin:.2f} (95 %), which is {verdict}."


def _order_in_words(rows: pd.DataFrame) -> str:
    head = rows.head(_NAMED_RANKS)
    (title, score), *rest = zip(map(method_title, head["method"]), head["times_noise"], strict=True)
    first = f"{title} with a score of {score:.2f}"
    others = " and ".join(f"{title} with {score:.2f}" for title, score in rest)
    if not others:
        return f"the only generator that is scored is {first}."
    return f"the best of {len(rows)} generators is {first}, followed by {others}."
