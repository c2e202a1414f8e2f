"""What validation found, in plain sentences."""

import pandas as pd

from heliosynth.quality._inventory import inventory
from heliosynth.quality._validated import ValidatedRecord

_ROWS = {"hourly": "daytime hours", "daily": "days", "monthly": "months"}


def summary_sentence(validated: ValidatedRecord, daily: pd.DataFrame | None) -> str:
    """Say how much of the record is good, and how many days of the daily table are usable."""
    counts = inventory(validated).iloc[0]
    if not counts["daytime"]:
        return "The sun never rises during the record."
    if counts["missing"] == counts["daytime"]:
        others = validated.frame.columns[validated.frame.columns.get_loc("h0_wh_m2") + 1 :]
        held = ", ".join(others.drop("clear_sky_wh_m2", errors="ignore")) or "nothing else"
        return f"The record holds no global radiation in daylight; it has {held}."
    beyond = counts["impossible_pct"] + counts["rare_pct"]
    sentence = (
        f"Of the {_ROWS[validated.resolution]}, {counts['good_pct']:.1f} % pass the limits, "
        f"{beyond:.2f} % fail them and {counts['missing_pct']:.1f} % are missing."
    )
    if daily is None:
        return sentence
    suspect = f", with {suspect_days(daily):,} left out as suspect" if suspect_days(daily) else ""
    return f"{sentence} Usable days: {daily['kt'].count():,} of {len(daily):,}{suspect}."


def suspect_days(daily: pd.DataFrame) -> int:
    return int((daily["suspect"] != "").sum())


def event_sentences(events: pd.DataFrame, most: int) -> list[str]:
    """Return the sentences of the longest events, in order of time, and count the others."""
    longest = events.nlargest(most, "days").sort_index()
    others = len(events) - len(longest)
    return [*longest["sentence"], *[f"The table of events has {others} more."] * (others > 0)]
