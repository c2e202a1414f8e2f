"""The uncertainty of a size or of a year's irradiation in words, and what would narrow it."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth._setting_names import see
from heliosynth.generators import DEFAULT_METHOD, DailyModel, input_in_words
from heliosynth.sizing._uncertainty import ModelFacts, model_facts

if TYPE_CHECKING:
    from heliosynth.sizing._design import Design

_RISK_PARTS = ("record_sd_pct", "generator_sd_pct", "satellite_sd_pct")
# A record that is shorter than this gains from a satellite's longer series.
_SHORT_RECORD_YEARS = 3


def range_in_words(design: "Design", model: ModelFacts) -> str:
    """Say what a design rests on, which part of its range is largest, and what would narrow it."""
    assumed = f" Ten years are assumed behind them{see('record_years')}."
    parts = design.record_error_pct, design.generator_error_pct, design.satellite_error_pct
    reach = design.array_high_wp / design.array_wp - 1
    extent = f"reaches {100 * reach:.0f} % above the array" if math.isfinite(reach) else "is open"
    return (
        f"{input_in_words(model['input'])}{assumed if model['years_are_assumed'] else ''} "
        f"The range {extent}. {_budget(model, parts)}"
    )


def risk_in_words(
    table: dict[str, list[Any]], model: DailyModel, record_years: float | None = None
) -> str:
    """Say what the year's P90 includes, which error is largest, and what would narrow it.

    Args:
        table: The result of ``irradiation_risk``.
        model: The generator that it was given.
        record_years: As it was given [years].
    """
    facts, parts = model_facts(model, record_years), tuple(table[name][0] for name in _RISK_PARTS)
    assumed = " Ten years are assumed behind them." if facts["years_are_assumed"] else ""
    return (
        f"{model.input_in_words()}{assumed} Years differ by {table['weather_sd_pct'][0]:.1f} % "
        f"(standard deviation). P90 and P99 also include an error of {np.linalg.norm(parts):.1f} % "
        f"in the long-term mean. {_budget(facts, parts)}"
    )


def _budget(model: ModelFacts, parts_pct: tuple[float, ...]) -> str:
    """Name the parts of an ``ErrorBudget``, the largest, and what would narrow that."""
    if not np.isfinite(parts_pct).all():
        return "In some decades no array would do with this battery. A larger one would bound it."
    years = model["years_behind"]
    record = f"the record's {years:g} {'year' if years == 1 else 'years'}"
    from_sunshine = model["input"]["from_sunshine"]
    generator = "Kt from sunshine and the generator" if from_sunshine else "the generator"
    source = "the reanalysis" if model["input"].get("reanalysis") else "the satellite"
    parts = dict(zip((record, generator, source), parts_pct, strict=True))
    listed = ", ".join(f"{name} {pct:.{int(pct < 3)}f} %" for name, pct in parts.items() if pct)
    largest = int(np.argmax(parts_pct))
    cure = (_longer_record, _better_generator, _ground_days)[largest](model)
    return f"Its parts: {listed}. The largest is {list(parts)[largest]}. {cure}"


def _longer_record(model: ModelFacts) -> str:
    if model["input"]["satellite"]:
        source = "reanalysis" if model["input"].get("reanalysis") else "satellite"
        return f"A longer {source} series would narrow it."
    if model["input"]["record_years"] is None:
        return "Means of more years would narrow it."
    if model["input"].get("typical_year"):
        return "A record of real years, measured or a satellite's, would narrow it."
    if model["years_behind"] >= _SHORT_RECORD_YEARS:
        return "More measured years would narrow it."
    return (
        "More measured years would narrow it, and so would adapting a satellite's series to "
        f"these{see('fit_adapted')}."
    )


def _better_generator(model: ModelFacts) -> str:
    if model["method"] != DEFAULT_METHOD:
        return f"The method '{DEFAULT_METHOD}' would narrow it."
    if model["default_angstrom"]:
        return f"Local coefficients{see('angstrom')} or measured irradiation would narrow it."
    if model["input"]["from_sunshine"]:
        return "Measured irradiation would narrow it."
    if model["input"]["fitted_to"] == "days":
        return "A longer record would not narrow it much."
    days = f"The days behind the twelve means would narrow it{see('fit_record')}"
    if model["has_longitude"]:
        return f"{days}."
    return f"{days}; so might the longitude{see('longitude')}, near training stations."


def _ground_days(model: ModelFacts) -> str:
    if model["input"]["ground_years"]:
        return "Measuring for longer would narrow it."
    return f"A year of measurements on the site would narrow it{see('fit_adapted')}."
