"""The steps of the generate stage: what is known of a station, its models and their series."""

from itertools import chain
from typing import Any

from heliosynth._calendar import Calendar
from heliosynth._errors import NotEnoughData
from heliosynth._types import FloatArray
from heliosynth._workflow._job import Job
from heliosynth._workflow._validated import load_validated
from heliosynth.generators import (
    CLASSES_OF_METHOD,
    NEED_RECORD,
    PUBLISHED_LIBRARIES,
    DailyModel,
    GenerateSettings,
    StationClimate,
    daily_pieces,
    monthly_kt_from_ghi,
)
from heliosynth.output import load_library, save_model


def station_climate(job: Job) -> StationClimate:
    """Take the daily table; else a record of months or of sunshine; else the sheet's means."""
    if aggregate := job.optional_input("aggregate"):
        typical = job.input("validate").facts["typical_year"]
        daily = aggregate.table("daily", index="date")
        return StationClimate.of_days(job.site, daily, typical_year=typical)
    if job.paths("validate"):
        return StationClimate.of_record(load_validated(job.input("validate")))
    site, row = job.site, job.row
    if row["monthly_sunshine_h"]:
        return StationClimate.of_sunshine(site, row["monthly_sunshine_h"])
    if row["monthly_kt"]:
        return StationClimate(site, monthly_kt=row["monthly_kt"])
    means = monthly_kt_from_ghi(site, row["monthly_ghi_kwh_m2"])
    return StationClimate(site, monthly_kt=means, h0_weighted=True)


def fitted_models(job: Job, climate: StationClimate) -> dict[str, DailyModel]:
    """Return the model of each configured method that the station's data allow."""
    methods = job.settings(GenerateSettings).methods
    lacking = [] if climate.has_daily_kt else [name for name in methods if name in NEED_RECORD]
    if lacking:
        job.summary.left_out[", ".join(lacking)] = "These need a daily record of irradiation."
    models = {}
    for method in (name for name in methods if name not in lacking):
        with job.part(method):
            models[method] = climate.model(method, **_method_options(job, method))
    if not models:
        raise NotEnoughData(next(iter(job.summary.left_out.values())))
    return models


def keep_series(job: Job, model: DailyModel, years: int) -> FloatArray:
    """Write a model and its series, and return the irradiation of the first year."""
    method = model.method
    save_model(model, job.file(f"{method}.json", f"The {method} model."), job.summary.inputs)
    pieces = daily_pieces(model, Calendar(years), job.rng(method))
    first = next(pieces)
    job.table_in_pieces(method, chain([first], pieces), f"Synthetic days by the method {method}.")
    return first["ghi_wh_m2"][:365].copy()


def _method_options(job: Job, method: str) -> dict[str, Any]:
    """Return what the config, the sheet and earlier stages settle for a method."""
    options: dict[str, Any] = {}
    if method in ("graham", "gumbel"):
        options["phi"] = job.row["lag1_autocorrelation"]
    if method == "graham-arma" and (identified := job.optional_input("box_jenkins")):
        options["arma"] = identified.facts["ar"], identified.facts["ma"]
    if method in CLASSES_OF_METHOD and (markov := job.optional_input("markov")):
        options["library"] = load_library(markov.path / f"{method}.json")
    if method in (*CLASSES_OF_METHOD, *PUBLISHED_LIBRARIES, "aguiar"):
        options["placement"] = job.settings(GenerateSettings).placement
    return options
