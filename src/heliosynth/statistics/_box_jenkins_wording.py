"""Sentences about a Box-Jenkins analysis, made from stored tables and facts."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from heliosynth.statistics._arma_roots import (
    CANCELLING,
    LEAST_ROOT_DISTANCE,
    NON_INVERTIBLE,
    NON_STATIONARY,
)

if TYPE_CHECKING:
    import pandas as pd

_SIGNIFICANCE = 0.05


def box_jenkins_in_words(
    mapping: "pd.DataFrame", orders: "pd.DataFrame", facts: Mapping[str, Any]
) -> str:
    """Say how persistent the daily clearness is, and which ARMA model was chosen for it.

    Args:
        mapping: The table ``BoxJenkinsAnalysis.mapping``.
        orders: The table ``orders`` of its ``search``.
        facts: ``BoxJenkinsAnalysis.facts``.

    Returns:
        One sentence.
    """
    r1, best = mapping.set_index("series").loc[facts["mapping"], "r1"], _chosen(orders)
    adequate = best["ljung_box_p"] >= _SIGNIFICANCE
    doubt = "" if adequate else ", although its residuals fail the Ljung-Box test"
    return (
        f"With the seasons taken out, one day's clearness has a correlation of {r1:.2f} with the "
        f"next day's; the time-series model chosen for it is {best['model']}{doubt}."
    )


def arma_equation_in_words(orders: "pd.DataFrame", estimates: "pd.DataFrame") -> str:
    """Write the chosen model as an equation, with the standard error after each coefficient.

    Args:
        orders: The table ``orders`` of ``identify_arma``.
        estimates: Its table ``estimates``.

    Returns:
        The equation, and sentences that explain its symbols.
    """
    best = _chosen(orders)
    rows = estimates[estimates["model"] == best["model"]]
    terms = [
        f"{'−' if row.estimate < 0 else '+'} {abs(row.estimate):.3f} (±{row.standard_error:.3f}) "
        f"{'x' if row.term.startswith('ar') else 'w'}(t−{row.term[2:]})"
        for row in rows.itertuples()
    ]
    terms.insert(best["p"], "+ w(t)")
    right = " ".join(terms).removeprefix("+ ")
    sentences = [
        f"x(t) = {right}, where x(t) is χ on day t minus its mean, and w is white noise of "
        f"variance {best['noise_variance']:.3f}."
    ]
    if len(rows):
        sentences.append("Standard errors are in parentheses.")
    if (
        len(rows)
        and "robust_standard_error" in rows
        and rows["robust_standard_error"].notna().all()
    ):
        robust = ", ".join(f"±{error:.3f}" for error in rows["robust_standard_error"])
        sentences.append(
            "They assume normal noise of constant variance; the robust (sandwich) estimate, which "
            f"does not, gives {robust}."
        )
    return " ".join(sentences)


def order_choice_in_words(orders: "pd.DataFrame", facts: Mapping[str, Any]) -> str:
    """Say why the ARMA order was chosen, which were set aside, and if its residuals are normal.

    Args:
        orders: The table ``orders`` of ``identify_arma``.
        facts: ``BoxJenkinsAnalysis.facts``, of which ``criterion`` and ``lags`` are used.

    Returns:
        A few sentences.
    """
    best, criterion = _chosen(orders), facts["criterion"]
    # Earlier releases set no model aside.
    aside = orders[orders["set_aside"] != ""] if "set_aside" in orders else orders[:0]
    kept = orders.drop(aside.index)
    adequate = (kept["ljung_box_p"] >= _SIGNIFICANCE).sum()
    lowest = f"{best['model']} has the lowest {criterion.upper()}"
    which = "admissible orders" if len(aside) else "orders"
    test = f"the Ljung-Box test over {facts['lags']} days"
    if adequate:
        choice = (
            f"{lowest} among the {which} whose residuals pass {test} ({adequate} of {len(kept)})."
        )
    else:
        choice = f"{lowest} of {len(kept)} {which}, but none leaves residuals that pass {test}."
    verdict = "pass" if best["jarque_bera_p"] >= _SIGNIFICANCE else "fail"
    normality = (
        f"Its residuals {verdict} the Jarque-Bera test of normality "
        f"(skewness {best['residual_skewness']:.2f}, "
        f"excess kurtosis {best['residual_excess_kurtosis']:.2f})."
    )
    return " ".join([choice, normality, *_set_aside(aside, best, criterion)])


def _set_aside(aside: "pd.DataFrame", best: "pd.Series", criterion: str) -> list[str]:
    """Give the reason for each model that is set aside, in full for the best of them."""
    if aside.empty:
        return []
    rival, *others = (row for _, row in aside.sort_values(criterion).iterrows())
    lead = best[criterion] - rival[criterion]
    although = f", although its {criterion.upper()} is lower by {lead:.1f}" if lead > 0 else ""
    above = f"above {rival['root_limit']:.3g}"
    evidence = {
        NON_STATIONARY: f"an inverse AR root of modulus {rival['largest_ar_root']:.4f}, {above}",
        NON_INVERTIBLE: f"an inverse MA root of modulus {rival['largest_ma_root']:.4f}, {above}",
        CANCELLING: f"an AR and an MA root {rival['root_distance']:.4f} apart, less than "
        f"{LEAST_ROOT_DISTANCE:g}",
    }
    faults = rival["set_aside"].split(", ")
    reasons = "; ".join(f"{evidence[fault]} ({fault})" for fault in faults)
    sentences = [f"{rival['model']} is set aside{although}. It has {reasons}."]
    if lead > 0 and rival["largest_ar_root"] > 0.9:
        sentences.append(
            "Such a root usually describes a slow change of level, from the climate or from a "
            "drifting sensor. The chosen model lacks it, and so understates how much months and "
            "years differ."
        )
    if others:
        listed = "; ".join(f"{row['model']}, {row['set_aside']}" for row in others)
        sentences.append(f"Also set aside: {listed}.")
    return sentences


def stationarity_in_words(stationarity: "pd.DataFrame") -> str:
    """Say what the ADF and KPSS tests find, each by itself and together.

    Args:
        stationarity: The table of ``stationarity_tests``.

    Returns:
        A few sentences.
    """
    adf, kpss = (stationarity.set_index("test").loc[name] for name in ("ADF", "KPSS"))
    conclusions = {
        (True, False): "Both are consistent with a stationary series.",
        (True, True): "The series is no random walk, but its level changes slowly. Check the "
        "sensor's calibration; a stationary model does not describe such a change.",
        (False, True): "Both point to a series that is not stationary, so an ARMA model does not "
        "suit it. Check the record for a drifting or replaced sensor.",
        (False, False): "The series is too short to tell whether it is stationary.",
    }
    sentences = [
        f"The ADF test {_outcome(adf)}, and the KPSS test {_outcome(kpss)}.",
        conclusions[bool(adf["rejected"]), bool(kpss["rejected"])],
    ]
    if gaps := adf["gaps"]:
        count = "One gap was" if gaps == 1 else f"{gaps:,} gaps were"
        sentences.append(f"{count} closed up for these two tests.")
    return " ".join(sentences)


def _outcome(test: "pd.Series") -> str:
    p_value = test["p_value"]
    if test["p_bound"]:
        p_text = (
            f"p {'≤' if test['p_bound'] == 'at most' else '≥'} {p_value:g}, where its table ends"
        )
    elif math.isnan(p_value):
        p_text = "no p-value"
    else:
        p_text = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
    verb = "rejects" if test["rejected"] else "does not reject"
    statistic = f"{test['statistic']:.2f}".replace("-", "−")
    return f"{verb} a {test['null_hypothesis']} (statistic {statistic}, {p_text})"


def _chosen(orders: "pd.DataFrame") -> "pd.Series":
    return orders[orders["chosen"]].iloc[0]
