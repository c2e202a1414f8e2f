"""The findings and captions of ``analyse_sizing``, made from its tables and facts alone."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from heliosynth._setting_names import named
from heliosynth.generators import method_title
from heliosynth.sizing._budget_wording import range_in_words
from heliosynth.sizing._design import Design
from heliosynth.sizing._simulation_wording import (
    bad_year_in_words,
    figure_captions,
    table_captions,
)
from heliosynth.sizing._wording import array_in_words, backtest_in_words, evening_in_words, finding

_TABLES = {
    "design": "Array and battery, with their 90 % range and its parts.",
    "risk": "Horizontal irradiation that 50, 90 and 99 % of years exceed.",
    "grid": "Failure days and energy not served, for each ca and cb.",
    "curves": "Points of equal loss of load.",
    "fits": "The fits ca = a·cb^−b to the curves of equal loss of load.",
    "differences": "How much larger each generator's array is than that of the reference series.",
    "convergence": "Loss of load against the length of the series.",
    "choices": "The smallest array that meets the target with each battery.",
    "generator": "The synthetic years on which the system is sized.",
}


def sizing_findings(tables: Mapping[str, pd.DataFrame], facts: Mapping[str, Any]) -> list[str]:
    """Describe the first design of a sizing analysis in sentences.

    Args:
        tables: The ``tables`` of ``analyse_sizing``, and ``design``, the ``design_table`` of its
            designs. A table that was left out may be missing or empty.
        facts: Its ``facts``.

    Returns:
        How the load's file was read, if there is one; then the sizes, their range, and how the
        system does in measured years and in a bad year, if there is a design.
    """
    findings = []
    if facts["load_reading"]:
        findings.append(f"{facts['load_reading']} It is scaled to {named('load_wh')}.")
    if not _has(tables, "design"):
        return findings
    design, system = _first_design(tables), facts["system"]
    hourly = system["load_profile"] is not None
    findings += [finding(design, system), range_in_words(design, facts["model"])]
    if hourly:
        findings.append(array_in_words(design, system))
    findings.append(evening_in_words(design))
    if facts["backtest"]:
        findings.append(backtest_in_words(facts["backtest"], system))
    if _has(tables, "months"):
        findings.append(bad_year_in_words(tables["months"], facts["years"], hourly=hourly))
    return list(filter(None, findings))


def sizing_table_captions(
    tables: Mapping[str, pd.DataFrame], facts: Mapping[str, Any]
) -> dict[str, str]:
    """Say in one sentence what each table of a sizing analysis holds.

    Args:
        tables: As for ``sizing_findings``.
        facts: The ``facts`` of ``analyse_sizing``.

    Returns:
        A caption for each table that has rows, by the table's name.
    """
    captions = {name: caption for name, caption in _TABLES.items() if _has(tables, name)}
    if _has(tables, "week"):
        captions |= table_captions(_first_design(tables), facts["years"])
    return captions


def sizing_figure_captions(
    tables: Mapping[str, pd.DataFrame], facts: Mapping[str, Any]
) -> dict[str, str]:
    """Say what the figures of a sizing analysis show.

    Args:
        tables: As for ``sizing_findings``.
        facts: The ``facts`` of ``analyse_sizing``.

    Returns:
        The captions of ``curves``, ``design``, ``months`` and ``week``, as far as the tables allow
        those figures.
    """
    captions = {}
    if _has(tables, "differences"):
        captions["curves"] = (
            f"Curves of equal loss of load: each generator (solid) and {facts['reference']} "
            "(dotted). The number is how much larger the generator's array is at cb = 8 and 1 %."
        )
        if facts["reference"] != "measured":
            captions["curves"] += (
                " The dotted curves are synthetic too, so this compares generators with each "
                "other, and not with measurements."
            )
    method = method_title(facts["model"]["method"])
    captions["design"] = f"Sizes and risk, from synthetic years by the method {method}."
    if _has(tables, "week"):
        hourly = facts["system"]["load_profile"] is not None
        design = _first_design(tables)
        captions |= figure_captions(design, facts["years"], tables["week"], hourly=hourly)
    return captions


def _has(tables: Mapping[str, pd.DataFrame], name: str) -> bool:
    return name in tables and len(tables[name]) > 0


def _first_design(tables: Mapping[str, pd.DataFrame]) -> Design:
    return Design(**{field.name: tables["design"][field.name].iloc[0] for field in fields(Design)})
