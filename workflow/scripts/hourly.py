from typing import TYPE_CHECKING

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._job import open_job
from heliosynth._workflow._validated import load_validated
from heliosynth.generators import (
    DEFAULT_METHOD,
    HourlySettings,
    blind_hours,
    hourly_scores,
    measured_days,
)
from heliosynth.output import load_model, weather_year, write_weather
from heliosynth.output._figures._hourly import against_measured, synthetic_year

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    generated, validated = job.input("generate"), job.optional_input("validate")
    if job.site.longitude is None:
        raise NotEnoughData("Hours need the station's longitude. Add it to the station sheet.")
    methods = generated.facts["methods"]
    daily_method = DEFAULT_METHOD if DEFAULT_METHOD in methods else methods[0]
    record = load_validated(validated) if validated else None
    weather = weather_year(
        load_model(generated.path / f"{daily_method}.json"),
        int(job.rng("hourly").integers(2**31)),
        record=record,
        hourly_method=job.settings(HourlySettings).method,
    )
    job.table("hours", weather.hours, "A typical synthetic year of hourly weather.")
    write_weather(weather, job.file("weather.epw", "The year for EnergyPlus, SAM or pvlib."))
    write_weather(weather, job.file("weather_sam.csv", "The year as SAM CSV."))
    job.figure("year", synthetic_year(weather), "The typical synthetic year, and one of its weeks.")
    yearly_kwh_m2 = weather.hours["ghi_wh_m2"].sum() / 1000
    job.finding(f"The weather files hold a typical synthetic year of {yearly_kwh_m2:,.0f} kWh/m².")

    with job.part("scores"):
        if record is None:
            raise NotEnoughData("Scores need measured hours.")
        days = measured_days(record)
        hours = blind_hours(days, job.rng("hourly", "scores"))
        scores = hourly_scores(days, hours)
        blind = "from the record's daily totals, without learning from it or from its neighbours"
        job.table("scores", scores, f"Scores of hourly Kt made {blind}.", gather=True)
        job.figure("scores", against_measured(days, hours), f"Hours made {blind}.")
        default, tag = scores.loc[["quantile", "tag"], "ksi"]
        kind = "typical year's partly modelled" if record.typical_year else "measured"
        job.finding(
            f"The default method's hourly Kt is distributed within {default:.3f} of the {kind} "
            f"hours on average, against {tag:.3f} for the usual method, TAG."
        )
