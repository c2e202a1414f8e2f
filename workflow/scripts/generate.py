"""Fit each daily generator and draw its series."""

from typing import TYPE_CHECKING

import numpy as np

from heliosynth._workflow._generation import fitted_models, keep_series, station_climate
from heliosynth.generators import GenerateSettings
from heliosynth.output import open_job
from heliosynth.solar import fit_angstrom, monthly_h0_wh_m2

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    years = GenerateSettings(**snakemake.params.settings).years
    climate = station_climate(job, snakemake)
    models = fitted_models(job, snakemake, climate)
    for model in models.values():
        keep_series(job, snakemake, model, years)
    monthly_kt = np.array(next(iter(models.values())).monthly_kt)
    job.summary.facts.update(methods=list(models), monthly_kt=monthly_kt)

    ghi = monthly_kt * monthly_h0_wh_m2(job.site.latitude)
    means = {"month": np.arange(1, 13), "kt": monthly_kt, "ghi_wh_m2": ghi}
    job.write(out.means, means, "The monthly means from which the series are made.")
    job.leave_out("It needs days with both sunshine and irradiation.", out.angstrom)
    if climate.daily is not None and climate.has_daily_kt and "sunshine_h" in climate.daily:
        with job.part("angstrom", out.angstrom):
            a, b = fit_angstrom(job.site, climate.daily)
            job.write(out.angstrom, {"a": [a], "b": [b]}, "Kt = a + b n/N, as fitted.")
    job.figure("first_year", "The first synthetic year of some of the methods.")
    source = "the daily record" if climate.has_daily_kt else "twelve monthly means"
    job.finding(
        f"{years:,} synthetic years were made from {source} by each of {len(models)} methods."
    )
