"""Fit each daily generator and draw its series."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.generators import METHODS, GenerateSettings, series_pieces
from heliosynth.output import load_library, open_job, save_model
from heliosynth.solar import fit_angstrom, monthly_h0_wh_m2
from heliosynth.statistics import chosen_arma

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_job(snakemake) as job:
    settings = GenerateSettings(**snakemake.params.settings)
    climate = job.climate(given.daily, given.validated, given.adapted)
    arma, libraries = job.optional_input(given.arma), job.input_files(given.libraries)
    models, left_out = climate.models(
        settings,
        phi=job.row["lag1_autocorrelation"],
        arma=chosen_arma(arma.table("orders"), arma.table("estimates")) if arma else None,
        libraries={method: load_library(path) for method, path in libraries.items()},
    )

    # Snakemake would leave the files of a method that the config no longer lists.
    for method in set(METHODS) - set(settings.methods):
        for ending in ("json", "parquet"):
            Path(out.means).with_name(f"{method}.{ending}").unlink(missing_ok=True)
    files = dict(zip(settings.methods, zip(out.models, out.series, strict=True), strict=True))
    for methods, reason in left_out.items():
        job.leave_out(reason, *(files[method] for method in methods), part=", ".join(methods))
    for method, model in models.items():
        model_file, series_file = files[method]
        save_model(model, job.file(model_file, f"The {method} model."), job.summary.inputs)
        series = series_pieces(model, settings.years, job.rng(method))
        job.write(series_file, series, f"Synthetic days by the method {method}.")

    kt = next(iter(models.values())).monthly_kt
    job.summary.facts.update(methods=list(models), monthly_kt=kt)
    means = {"month": range(1, 13), "kt": kt, "ghi_wh_m2": monthly_h0_wh_m2(job.site.latitude) * kt}
    job.write(out.means, means, "The monthly means from which the series are made.")
    job.leave_out("It needs days with both sunshine and irradiation.", out.angstrom)
    measured = job.reference(given.daily)
    if measured is not None and climate.has_daily_kt and "sunshine_h" in measured:
        with job.part("angstrom", out.angstrom):
            a, b = fit_angstrom(job.site, measured)
            job.write(out.angstrom, {"a": [a], "b": [b]}, "Kt = a + b n/N, as fitted.")
    job.figure("first_year", "The first synthetic year of some of the methods.")
    days = "the satellite's days" if climate.satellite else "the daily record"
    source = days if climate.has_daily_kt else "twelve monthly means"
    job.finding(
        f"{settings.years:,} synthetic years were made from {source} by each of {len(models)} "
        "methods."
    )
    job.summary.facts["input"] = next(iter(models.values())).input_in_words()
    if climate.satellite:
        job.finding(job.summary.facts["input"])
        kind = f"satellite {'days' if climate.has_daily_kt else 'means'}"
        job.summary.headline["input"] = "adapted " * bool(climate.ground_years) + kind
