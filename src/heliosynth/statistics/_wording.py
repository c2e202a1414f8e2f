"""Sentences about the statistical analyses, made from stored tables and facts."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_SIGNIFICANCE = 0.05


def distributions_in_words(fits: "pd.DataFrame") -> str:
    """Say which distribution fits each variable of the typical year best.

    Args:
        fits: The table ``TypicalYearFits.fits``.

    Returns:
        A sentence for each variable, joined into one text.
    """
    return " ".join(_best_fit(fit) for _, fit in fits.drop_duplicates("variable").iterrows())


def _best_fit(fit: "pd.Series") -> str:
    from heliosynth.statistics._fitting.families import FAMILIES

    label = FAMILIES[fit["distribution"]].label
    opening = f"The best of fifteen distributions for the typical year's {fit['variable']} is"
    p_value = fit["ks_bootstrap_p"]
    if math.isnan(p_value):
        return f"{opening} {label}."
    accepted = p_value > _SIGNIFICANCE
    outcome = "which the test does not reject" if accepted else "but the test rejects it too"
    return f"{opening} {label}, {outcome} (bootstrap p = {p_value:.3f})."


def samples_in_words(facts: Mapping[str, Any]) -> dict[str, str]:
    """Say which values the distributions were fitted to.

    Args:
        facts: ``TypicalYearFits.facts``.

    Returns:
        A text for each variable that was fitted, by the variable's name.
    """
    sentences = {}
    for variable, sample in facts["samples"].items():
        if variable == "wind":
            quantity = "mean wind speed over the whole day"
        elif facts["resolution"] == "hourly":
            least_w_m2 = facts["min_irradiance_w_m2"]
            quantity = f"mean irradiance over the hours of {least_w_m2:g} W/m2 or more"
        else:
            quantity = "irradiation divided by the hours from sunrise to sunset"
        sentences[variable] = (
            f"{variable.capitalize()} ({sample['unit']}): {sample['values']} values, one for each "
            f"day of a typical year. Each is the day's {quantity}, averaged over the years "
            f"({sample['days']:,} usable days from {sample['first']} to {sample['last']})."
        )
    return sentences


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
    r1 = mapping.set_index("series").loc[facts["mapping"], "r1"]
    model = orders.loc[orders["chosen"], "model"].item()
    return (
        f"With the seasons taken out, one day's clearness has a correlation of {r1:.2f} with the "
        f"next day's; the time-series model chosen for it is {model}."
    )


def order_choice_in_words(orders: "pd.DataFrame", facts: Mapping[str, Any]) -> str:
    """Say why the ARMA order was chosen, and whether its residuals are normal.

    Args:
        orders: The table ``orders`` of ``identify_arma``.
        facts: ``BoxJenkinsAnalysis.facts``, of which ``criterion`` and ``lags`` are used.

    Returns:
        Two sentences.
    """
    best, tried = orders[orders["chosen"]].iloc[0], len(orders)
    adequate = (orders["ljung_box_p"] >= _SIGNIFICANCE).sum()
    lowest = f"{best['model']} has the lowest {facts['criterion'].upper()}"
    test = f"the Ljung-Box test over {facts['lags']} days"
    if adequate:
        choice = f"{lowest} among the orders whose residuals pass {test} ({adequate} of {tried})."
    else:
        choice = f"{lowest} of {tried} orders, but none leaves residuals that pass {test}."
    verdict = "pass" if best["jarque_bera_p"] >= _SIGNIFICANCE else "fail"
    return (
        f"{choice} Its residuals {verdict} the Jarque-Bera test of normality "
        f"(skewness {best['residual_skewness']:.2f}, "
        f"excess kurtosis {best['residual_excess_kurtosis']:.2f})."
    )


def comparison_in_words(statistics: "pd.DataFrame", monthly_means: "pd.DataFrame") -> str:
    """Say which synthetic series is most like the measured days.

    Args:
        statistics: The table ``Comparison.statistics``.
        monthly_means: The table ``Comparison.monthly_means``.

    Returns:
        One sentence. Without measured days, it says how well the monthly means are kept.
    """
    if statistics["series"].iloc[0] != "measured":
        errors = monthly_means["error_pct"].abs()
        return (
            "With no measured days to compare with, the synthetic series can be checked only "
            f"against the twelve means: they keep them within {errors.mean():.1f} % on average "
            f"({errors.max():.1f} % at worst)."
        )
    nearest, r1 = statistics.loc[statistics["ks"].idxmin()], statistics["r1"].iloc[0]
    persistence = f"; its day-to-day correlation is {nearest['r1']:.2f} against a measured {r1:.2f}"
    return (
        f"Of {len(statistics) - 1} synthetic series, '{nearest['series']}' is distributed most "
        f"like the measured days (largest gap {100 * nearest['ks']:.1f} % of days)"
        f"{'' if math.isnan(r1) else persistence}."
    )
