"""Make a synthetic year of hours and its weather files; score the hourly methods."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.generators import (
    DEFAULT_METHOD,
    HourlySettings,
    blind_hours,
    hourly_scores,
    measured_days,
)
from heliosynth.output import load_model, open_job, weather_year, write_weather

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    job.input(snakemake.input.means)
    validated = job.optional_input(snakemake.input.validated)
    if job.site.longitude is None:
        raise NotEnoughData("Hours need the station's longitude. Add it to the station sheet.")
    methods = job.input_files(snakemake.input.models)
    daily_method = DEFAULT_METHOD if DEFAULT_METHOD in methods else next(iter(methods))
    record = validated.validated() if validated else None
    weather = weather_year(
        load_model(methods[daily_method]),
        int(job.rng("hourly").integers(2**31)),
        record=record,
        hourly_method=HourlySettings(**snakemake.params.settings).method,
    )
    job.write(out.hours, weather.hours, "A typical synthetic year of hourly weather.")
    write_weather(weather, job.file(out.epw, "The year for EnergyPlus, SAM or pvlib."))
    write_weather(weather, job.file(out.sam, "The year as SAM CSV."))
    job.figure("year", "The typical synthetic year, and one of its weeks.")
    yearly_kwh_m2 = weather.hours["ghi_wh_m2"].sum() / 1000
    job.finding(f"The weather files hold a typical synthetic year of {yearly_kwh_m2:,.0f} kWh/m².")

    with job.part("scores", out.scores):
        if record is None:
            raise NotEnoughData("Scores need measured hours.")
        days = measured_days(record)
        hours = blind_hours(days, job.rng("hourly", "scores"))
        scores = hourly_scores(days, hours)
        blind = "from the record's daily totals, without learning from it or from its neighbours"
        job.write(out.scores, scores, f"Scores of hourly Kt made {blind}.")
        job.figure("scores", f"Hours made {blind}.")
        default, tag = scores.loc[["quantile", "tag"], "ksi"]
        kind = "typical year's partly modelled" if record.typical_year else "measured"
        job.finding(
            f"The default method's hourly Kt is distributed within {default:.3f} of the {kind} "
            f"hours on average, against {tag:.3f} for the usual method, TAG."
        )
