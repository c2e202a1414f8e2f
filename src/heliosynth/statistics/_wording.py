"""Sentences about the statistical analyses, made from stored tables and facts."""

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def distributions_in_words(fits: "pd.DataFrame") -> str:
    """Say which distribution fits each variable of the typical year best, and whether any fits.

    Args:
        fits: The table ``TypicalYearFits.fits``.

    Returns:
        A sentence or two for each variable, joined into one text.
    """
    return " ".join(_best_fit(rows) for _, rows in fits.groupby("variable", sort=False))


def _best_fit(fits: "pd.DataFrame") -> str:
    from heliosynth.statistics._fitting.families import FAMILIES
    from heliosynth.statistics._fitting.ranking import all_rejected, is_rejected

    best, rejected = fits.iloc[0], is_rejected(fits)
    label, sample = FAMILIES[best["distribution"]].label, f"the typical year's {best['variable']}"
    test = f"bootstrap p = {best['ks_bootstrap_p']:.3f}"
    if all_rejected(fits):
        failed = fits["rank"].isna().sum()
        which = f"the {len(fits) - failed} that could be fitted" if failed else "them all"
        return (
            f"None of the fifteen distributions fits {sample}: the Kolmogorov-Smirnov test "
            f"rejects {which} at 5 %. {label} ranks first ({test})."
        )
    if rejected.isna().iloc[0]:
        return (
            f"Of fifteen distributions for {sample}, {label} ranks first. Whether it fits was not "
            "tested, which takes at least 19 bootstrap resamples."
        )
    if rejected.iloc[0]:
        other = fits[~rejected.fillna(True)].iloc[0]
        return (
            f"Of fifteen distributions for {sample}, {label} ranks first, but the "
            f"Kolmogorov-Smirnov test rejects it ({test}). The first that it does not reject is "
            f"{FAMILIES[other['distribution']].label} (p = {other['ks_bootstrap_p']:.3f})."
        )
    return (
        f"The best of fifteen distributions for {sample} is {label}, which the Kolmogorov-Smirnov "
        f"test does not reject ({test})."
    )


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


def comparison_in_words(
    statistics: "pd.DataFrame",
    monthly_means: "pd.DataFrame",
    *,
    typical_year: bool = False,
    title: Callable[[str], str] = repr,
) -> str:
    """Say which synthetic series is most like the measured days.

    Args:
        statistics: The table ``Comparison.statistics``.
        monthly_means: The table ``Comparison.monthly_means``.
        typical_year: The record is a typical year, and so is not called measured.
        title: Returns the name under which a series is shown; by default its own, in quotes.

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
    days, its = "the measured days", "a measured"
    if typical_year:
        days, its = "the typical year's partly modelled days", "the typical year's"
    persistence = f"; its day-to-day correlation is {nearest['r1']:.2f} against {its} {r1:.2f}"
    return (
        f"Of {len(statistics) - 1} synthetic series, {title(nearest['series'])} is distributed "
        f"most like {days} (largest gap {100 * nearest['ks']:.1f} % of days)"
        f"{'' if math.isnan(r1) else persistence}."
    )


def gumbel_in_words(gumbel: "pd.DataFrame") -> str:
    """Say which series have Gumbel parameters like those of the first, and by which intervals.

    Args:
        gumbel: The table ``Comparison.gumbel``.

    Returns:
        Two or three sentences.
    """
    from heliosynth.statistics._gumbel_bootstrap import LEAST_YEARS

    first, others = gumbel.iloc[0], gumbel.iloc[1:]
    whose = "the record" if first["series"] == "measured" else "the first series"
    independent = first["location_high"] - first["location"]
    margin = first["location_bootstrap_high"] - first["location"]
    opening = f"The Gumbel location of {whose} is {first['location']:.4f}"
    if math.isnan(margin):
        return (
            f"{opening}. A bootstrap over years needs {LEAST_YEARS} years, so there is no verdict "
            f"on which series agree with it. The 95 % interval for independent days, "
            f"±{independent:.4f}, ignores persistence and the differences between years."
        )
    sentence = (
        f"{opening} ±{margin:.4f} (95 %, by a bootstrap over years); Macagnan's kind of interval, "
        f"which takes the days as independent, is ±{independent:.4f}."
    )
    judged = others.dropna(subset="location_overlaps")
    if judged.empty:
        return sentence
    agreeing, published = (
        (judged[f"location_{kind}"] & judged[f"scale_{kind}"]).sum()
        for kind in ("overlaps", "overlaps_independent")
    )
    return (
        f"{sentence} The bootstrap intervals of both location and scale overlap those of {whose} "
        f"for {agreeing} of {len(judged)} series ({published} with Macagnan's kind)."
    )
