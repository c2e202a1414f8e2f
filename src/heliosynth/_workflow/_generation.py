"""The steps of the generate stage: what is known of a station, its models and their series."""

from itertools import chain
from pathlib import Path
from typing import Any

from heliosynth import NotEnoughData
from heliosynth._calendar import Calendar
from heliosynth._types import FloatArray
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
from heliosynth.output import Job, load_library, save_model
from heliosynth.statistics import chosen_arma


def station_climate(job: Job, snakemake: Any) -> StationClimate:
    """Take the daily table; else a record of months or of sunshine; else the sheet's means."""
    if aggregate := job.optional_input(snakemake.input.daily):
        typical = aggregate.typical_year
        daily = aggregate.table("daily")
        return StationClimate.of_days(job.site, daily, typical_year=typical)
    if snakemake.input.validated:
        return StationClimate.of_record(job.input(snakemake.input.validated).validated())
    site, row = job.site, job.row
    if row["monthly_sunshine_h"]:
        return StationClimate.of_sunshine(site, row["monthly_sunshine_h"])
    if row["monthly_kt"]:
        return StationClimate(site, monthly_kt=row["monthly_kt"])
    means = monthly_kt_from_ghi(site, row["monthly_ghi_kwh_m2"])
    return StationClimate(site, monthly_kt=means, h0_weighted=True)


def fitted_models(job: Job, snakemake: Any, climate: StationClimate) -> dict[str, DailyModel]:
    """Return the model of each configured method that the station's data allow."""
    methods = GenerateSettings(**snakemake.params.settings).methods
    lacking = [] if climate.has_daily_kt else [name for name in methods if name in NEED_RECORD]
    if lacking:
        files = [path for name in lacking for path in _outputs(snakemake, name)]
        job.leave_out("These need a daily record of irradiation.", files, part=", ".join(lacking))
    models = {}
    for method in (name for name in methods if name not in lacking):
        with job.part(method, _outputs(snakemake, method)):
            models[method] = climate.model(method, **_method_options(job, snakemake, method))
    if not models:
        raise NotEnoughData(next(iter(job.summary.left_out.values())))
    return models


def keep_series(job: Job, snakemake: Any, model: DailyModel, years: int) -> FloatArray:
    """Write a model and its series, and return the irradiation of the first year."""
    method = model.method
    model_path, series_path = _outputs(snakemake, method)
    save_model(model, job.file(model_path, f"The {method} model."), job.summary.inputs)
    pieces = daily_pieces(model, Calendar(years), job.rng(method))
    first = next(pieces)
    job.write(series_path, chain([first], pieces), f"Synthetic days by the method {method}.")
    return first["ghi_wh_m2"][:365].copy()


def _outputs(snakemake: Any, method: str) -> list[Path]:
    folder = Path(snakemake.output.summary).parent
    return [folder / f"{method}.json", folder / f"{method}.parquet"]


def _method_options(job: Job, snakemake: Any, method: str) -> dict[str, Any]:
    """Return what the config, the sheet and earlier stages settle for a method."""
    options: dict[str, Any] = {}
    if method in ("graham", "gumbel"):
        options["phi"] = job.row["lag1_autocorrelation"]
    if method == "graham-arma" and (identified := job.optional_input(snakemake.input.arma)):
        options["arma"] = chosen_arma(identified.table("orders"), identified.table("estimates"))
    if method in CLASSES_OF_METHOD and method in (
        libraries := job.input_files(snakemake.input.libraries)
    ):
        options["library"] = load_library(libraries[method])
    if method in (*CLASSES_OF_METHOD, *PUBLISHED_LIBRARIES, "aguiar"):
        options["placement"] = GenerateSettings(**snakemake.params.settings).placement
    return options
