"""Sentences about gap filling and site adaptation, made from stored tables and facts."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def filled_share_in_words(facts: Mapping[str, Any]) -> str:
    """Say how much of a record was filled.

    Args:
        facts: ``FilledStation.facts``.

    Returns:
        One sentence.
    """
    count = facts["filled_values"]
    if count == 0:
        return "The record has no gaps to fill."
    unit = "daytime hour" if facts["filled_resolution"] == "hourly" else "day"
    return (
        f"The {facts['method']} method filled {_counted(count, unit)}, "
        f"or {100 * facts['filled_share']:.1f} % of the record's irradiation."
    )


def trial_in_words(scores: "pd.DataFrame", method: str, facts: Mapping[str, Any]) -> str:
    """Say how a filler did on hidden days, or on the longest gaps there were.

    It is compared with the best other filler that uses the same inputs.

    Args:
        scores: The table ``Trial.scores``.
        method: The filler, as in ``FillSettings.method``.
        facts: ``Trial.facts``.

    Returns:
        Three sentences, or one if the filler did not take part.
    """
    own = scores[scores["method"] == method]
    if own.empty:
        return f"The {method} method cannot be tried on this record."
    gap = "1 day" if (own["gap"] == "1 day").any() else own["gap"].iloc[-1]
    errors = scores[scores["gap"] == gap].pivot(index="method", columns="lost", values="rrmse_pct")
    helped = facts["fillers_with_other_inputs"]
    alike = errors.index.isin(helped) == (method in helped)
    rival = errors["irradiation"][alike].drop(method).sort_values().index[0]
    coverage_pct = (own["coverage_pct"] * own["values"]).sum() / own["values"].sum()

    def error_of(name: str) -> str:
        text = f"{errors.loc[name, 'irradiation']:.0f} %"
        if "logger" in errors and name in helped:
            text += f" ({errors.loc[name, 'logger']:.0f} % with all the station's sensors down)"
        return text

    inputs = ["the station's other sensors"] if (scores["lost"] == "logger").any() else []
    if facts["neighbours"]:
        inputs.append(_counted(facts["neighbours"], "neighbour"))
    if inputs:
        who = f"Only {_listed(helped)} used {_listed(inputs)}."
    else:
        who = "No method had other sensors or neighbours."
    return (
        f"On hidden gaps ({gap}), the {method} method's typical error (RRMSE) is "
        f"{error_of(method)}; its 90 % intervals hold {coverage_pct:.0f} % of all hidden values. "
        f"On the same inputs, the {rival} method's error is {error_of(rival)}. {who}"
    )


def other_inputs_in_words(facts: Mapping[str, Any]) -> str:
    """Say which fillers of a trial can use more than the station's own irradiation.

    Args:
        facts: ``Trial.facts``.

    Returns:
        One sentence, for a caption or a legend.
    """
    return f"Only {_listed(facts['fillers_with_other_inputs'])} use other sensors and neighbours."


def adaptation_in_words(scores: "pd.DataFrame | None", facts: Mapping[str, Any]) -> str:
    """Say how much the adaptation of a satellite's series helped, or why there was none.

    Args:
        scores: The table ``scores`` of the adaptation; None if the series was not adapted.
        facts: ``StationAdaptation.facts`` or ``SiteAdaptation.facts``.

    Returns:
        Two or more sentences. If the series was not adapted, they are the text of the warning or
        error that said so.
    """
    if scores is None or facts["outcome"] != "adapted":
        return str(facts["message"])
    before, after = scores.itertuples()
    return (
        f"{facts['satellite_days'] / 365.25:.1f} years of satellite days were "
        f"adapted to {after.days:,} measured days (correlation {before.correlation:.2f}). On "
        f"days left out, the bias goes from {before.bias_pct:+z.1f} to {after.bias_pct:+z.1f} "
        f"%, that of the dullest tenth from {before.dull_days_bias_pct:+z.0f} to "
        f"{after.dull_days_bias_pct:+z.0f} %, and the RMSE from {before.rmse_pct:.1f} to "
        f"{after.rmse_pct:.1f} %."
    )


def gap_bias_in_words(table: "pd.DataFrame") -> str:
    """Say whether a station's missing days are duller or brighter than its measured ones.

    Args:
        table: The result of ``gap_bias``.

    Returns:
        One sentence if the gaps do not bias the record, and otherwise two.
    """
    row = table.iloc[0]
    evidence = (
        f"on {row['covered_days']:,} missing days, {row['reference']} has a mean Kt of "
        f"{row['missing_kt']:.2f}, against {row['measured_kt']:.2f} on the measured days of the "
        f"same months (p = {row['p_value']:.1g})"
    )
    if row["verdict"] == "not biased":
        return (
            "The missing days show no bias that is both significant and large enough to matter: "
            f"{evidence}."
        )
    high = "high" if row["verdict"] == "duller" else "low"
    return (
        f"The missing days are {row['verdict']} than the measured ones: {evidence}. This makes "
        f"the record's mean Kt about {abs(row['kt_bias_pct']):.1f} % too {high}."
    )


def biased_array_in_words(found: Mapping[str, Any], *, gaps_estimated: bool) -> str:
    """Say what a record's biased gaps mean for the array that was sized from it.

    Args:
        found: The result of ``gap_bias_found``.
        gaps_estimated: The model was fitted with filled or adapted days in the gaps.

    Returns:
        Two or three sentences.
    """
    high, small = ("high", "small") if found["verdict"] == "duller" else ("low", "large")
    cause = (
        f"The record's missing days are {found['verdict']} than its measured ones, which makes "
        f"its mean Kt about {abs(found['kt_bias_pct']):.1f} % too {high}"
    )
    if gaps_estimated:
        return (
            f"This array may be somewhat too {small}. {cause}. The model uses estimates for those "
            "days, which remove much of that error; the range does not include the rest."
        )
    return (
        f"This array is probably too {small}. {cause}; the array's error is usually two or more "
        "times as large, and the range does not include it. To reduce it, give the station a "
        "satellite's series, or set fill.use_for_fitting."
    )


def pagerank_in_words(indicators: "pd.DataFrame") -> str:
    """Say how large PageRank's error is with hindsight, blind, and with fixed parameters.

    Args:
        indicators: The table ``indicators`` of ``run_pagerank_experiment``.

    Returns:
        Two sentences.
    """
    errors = indicators.groupby("protocol")["rrmse_pct"]
    ranges = {name: _range_pct(values.min(), values.max()) for name, values in errors}
    return (
        f"PageRank's error (RRMSE) is {ranges['hindsight']} when each day's parameters are "
        f"picked with the true values in hand. Blind, as in a real gap, it is "
        f"{ranges['blind']}, and with fixed parameters {ranges['fixed']}."
    )


def _range_pct(lowest: float, highest: float) -> str:
    low, high = f"{lowest:.1f}", f"{highest:.1f}"
    return f"{low} %" if low == high else f"{low} to {high} %"


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def _listed(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
