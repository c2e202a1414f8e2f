"""Make a synthetic year of hours and its weather files; score the hourly methods."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.generators import DEFAULT_METHOD, HourlySettings, score_hourly_methods, weather_year
from heliosynth.output import load_model, open_job, write_weather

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
    model = load_model(methods[daily_method])
    # Where a short campaign lacks the year's temperatures, the satellite's series may have them.
    air = record.frame.get("temp_air_c") if record else None
    has_air = air is not None and air.dropna().index.month.nunique() == 12
    weather = weather_year(
        model,
        int(job.rng("hourly").integers(2**31)),
        record=record,
        temp_air_c=model.monthly_temp_air_c if model.satellite and not has_air else None,
        hourly_method=HourlySettings(**snakemake.params.settings).method,
    )
    job.write(out.hours, weather.hours, "A typical synthetic year of hourly weather.")
    write_weather(weather, job.file(out.epw, "The year for EnergyPlus, SAM or pvlib."))
    write_weather(weather, job.file(out.sam, "The year as SAM CSV."))
    job.figure("year", "The typical synthetic year, and one of its weeks.")
    yearly_kwh_m2 = weather.hours["ghi_wh_m2"].sum() / 1000
    job.finding(f"The weather files hold a typical synthetic year of {yearly_kwh_m2:,.0f} kWh/m².")

    with job.part("scores", out.scores, out.densities, out.correlogram):
        if record is None or record.satellite:
            raise NotEnoughData("Scores need measured hours.")
        tables = score_hourly_methods(record, job.rng("hourly", "scores"))
        blind = "from the record's daily totals, without learning from it or from its neighbours"
        job.write(out.scores, tables["scores"], f"Scores of hourly Kt made {blind}.")
        job.write(out.densities, tables["densities"], "Densities of hourly Kt and of its changes.")
        job.write(out.correlogram, tables["correlogram"], "Autocorrelation of hourly Kt.")
        job.figure("scores", f"Hours made {blind}.")
        default, tag = tables["scores"].loc[["quantile", "tag"], "ksi"]
        kind = "typical year's partly modelled" if record.typical_year else "measured"
        job.finding(
            f"The default method's hourly Kt is distributed within {default:.3f} of the {kind} "
            f"hours on average, against {tag:.3f} for the usual method, TAG."
        )
