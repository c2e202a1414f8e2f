"""Sentences about a record's reading and validation, made from stored tables and facts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from heliosynth._record_wording import reading_in_words as reading_in_words

if TYPE_CHECKING:
    import pandas as pd

_ROWS = {"hourly": "daytime hours", "daily": "days", "monthly": "months"}
_COMPONENTS = {"dni": "Beam", "dhi": "Diffuse"}
_TESTS = {
    "ghi_possible": "Global, physically possible limits",
    "ghi_rare": "Global, extremely rare limits",
    "dni_possible": "Beam, physically possible limits",
    "dni_rare": "Beam, extremely rare limits",
    "dhi_possible": "Diffuse, physically possible limits",
    "dhi_rare": "Diffuse, extremely rare limits",
    "closure": "Closure",
    "diffuse_ratio": "Diffuse ratio",
    "clear_diffuse_ratio": "Diffuse ratio under a clear sky",
    "kn_below_kt": "Kn below Kt",
    "kn_limit": "Upper limit of Kn",
    "kt_limit": "Upper limit of Kt",
    "tracker": "Tracker off",
    "fault_period": "Within a faulty period",
}


def validation_in_words(inventory: "pd.DataFrame", facts: Mapping[str, Any]) -> str:
    """Say how much of a record passes the limits, and how many of its days are usable.

    Args:
        inventory: The table of ``inventory`` for the whole record.
        facts: The result of ``validation_facts``.

    Returns:
        One to three sentences on the global radiation, and one each on beam and diffuse.
    """
    sentences = [
        f"{_COMPONENTS[name]}: {shares['good_pct']:.1f} % pass every test, "
        f"{shares['failed_pct']:.2f} % fail and are not used, and {shares['missing_pct']:.1f} % "
        "are missing."
        for name, shares in facts.get("components", {}).items()
    ]
    return " ".join([_global_in_words(inventory, facts), *sentences])


def _global_in_words(inventory: "pd.DataFrame", facts: Mapping[str, Any]) -> str:
    counts = inventory.iloc[0]
    if not counts["daytime"]:
        return "The sun never rises during the record."
    if counts["missing"] == counts["daytime"]:
        held = ", ".join(facts["other_columns"]) or "nothing else"
        return f"The record holds no global radiation in daylight; it has {held}."
    beyond = counts["impossible_pct"] + counts["rare_pct"]
    which = " of global radiation" if "components" in facts else ""
    sentence = (
        f"Of the {_ROWS[facts['resolution']]}{which}, {counts['good_pct']:.1f} % pass the limits, "
        f"{beyond:.2f} % fail them and {counts['missing_pct']:.1f} % are missing."
    )
    if "days" not in facts:
        return sentence
    suspect_days, flagged_days = facts["suspect_days"], facts["flagged_days"]
    suspect = f", with {suspect_days:,} left out as suspect" if suspect_days else ""
    usable = f"Usable days: {facts['usable_days']:,} of {facts['days']:,}{suspect}."
    flagged = f" Flagged but kept: {flagged_days:,}." if flagged_days else ""
    return f"{sentence} {usable}{flagged}"


def failure_shares_in_words(tests: "pd.DataFrame") -> list[str]:
    """Give the share of the tested rows that fails each test, and say which tests were not run.

    Args:
        tests: The table ``ValidatedRecord.tests``.

    Returns:
        A line for each test that was run, and then one for each reason why others were not.
    """
    lines = [
        f"{_TESTS[row.test]}: {row.failed_pct:.2f} % fail ({row.failed:,} of {row.tested:,} rows)."
        if row.tested
        else f"{_TESTS[row.test]}: the test applies to no row."
        for row in tests[tests["not_run"] == ""].itertuples()
    ]
    for reason, names in tests[tests["not_run"] != ""].groupby("not_run", sort=False)["test"]:
        lines.append(f"Not run: {', '.join(names)}. {reason}")
    return lines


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
