from typing import TYPE_CHECKING

import numpy as np

from heliosynth._workflow._generation import fitted_models, keep_series, station_climate
from heliosynth._workflow._job import open_job
from heliosynth.generators import GenerateSettings
from heliosynth.output._figures._generate import first_year
from heliosynth.solar import daily_h0_wh_m2, fit_angstrom, monthly_h0_wh_m2

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    years = job.settings(GenerateSettings).years
    climate = station_climate(job)
    models = fitted_models(job, climate)
    first_years = {method: keep_series(job, model, years) for method, model in models.items()}
    monthly_kt = np.array(next(iter(models.values())).monthly_kt)
    job.summary.facts.update(methods=list(models), monthly_kt=monthly_kt)

    ghi = monthly_kt * monthly_h0_wh_m2(job.site.latitude)
    means = {"month": np.arange(1, 13), "kt": monthly_kt, "ghi_wh_m2": ghi}
    job.table("means", means, "The monthly means from which the series are made.", gather=True)
    if climate.daily is not None and climate.has_daily_kt and "sunshine_h" in climate.daily:
        with job.part("angstrom"):
            a, b = fit_angstrom(job.site, climate.daily)
            job.table("angstrom", {"a": [a], "b": [b]}, "Kt = a + b n/N, as fitted.", gather=True)
    figure = first_year(first_years, daily_h0_wh_m2(job.site.latitude, np.arange(1, 366)))
    job.figure("first_year", figure, "The first synthetic year of some of the methods.")
    source = "the daily record" if climate.has_daily_kt else "twelve monthly means"
    job.finding(
        f"{years:,} synthetic years were made from {source} by each of {len(models)} methods."
    )
