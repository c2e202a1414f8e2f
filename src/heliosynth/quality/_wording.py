"""Sentences about a record's reading and validation, made from stored tables and facts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from heliosynth._record_wording import reading_in_words as reading_in_words

if TYPE_CHECKING:
    import pandas as pd

_ROWS = {"hourly": "daytime hours", "daily": "days", "monthly": "months"}


def validation_in_words(inventory: "pd.DataFrame", facts: Mapping[str, Any]) -> str:
    """Say how much of a record passes the limits, and how many of its days are usable.

    Args:
        inventory: The table of ``inventory`` for the whole record.
        facts: The result of ``validation_facts``.

    Returns:
        One to three sentences.
    """
    counts = inventory.iloc[0]
    if not counts["daytime"]:
        return "The sun never rises during the record."
    if counts["missing"] == counts["daytime"]:
        held = ", ".join(facts["other_columns"]) or "nothing else"
        return f"The record holds no global radiation in daylight; it has {held}."
    beyond = counts["impossible_pct"] + counts["rare_pct"]
    sentence = (
        f"Of the {_ROWS[facts['resolution']]}, {counts['good_pct']:.1f} % pass the limits, "
        f"{beyond:.2f} % fail them and {counts['missing_pct']:.1f} % are missing."
    )
    if "days" not in facts:
        return sentence
    suspect_days, flagged_days = facts["suspect_days"], facts["flagged_days"]
    suspect = f", with {suspect_days:,} left out as suspect" if suspect_days else ""
    usable = f"Usable days: {facts['usable_days']:,} of {facts['days']:,}{suspect}."
    flagged = f" Flagged but kept: {flagged_days:,}." if flagged_days else ""
    return f"{sentence} {usable}{flagged}"


def events_in_words(events: "pd.DataFrame", most: int) -> list[str]:
    """Describe the longest faults of a record, and count the others.

    Args:
        events: The table ``ValidatedRecord.events``.
        most: How many events to describe.

    Returns:
        The sentences of those events in order of time, and one more if there are other events.
    """
    sentences = events.nlargest(most, "days").sort_index()["sentence"].tolist()
    others = len(events) - len(sentences)
    return [*sentences, f"The table of events has {others} more."] if others else sentences
