"""Simulate good and bad days with their weather (Carvalho and Maciel)."""

from typing import TYPE_CHECKING

from heliosynth.generators import TwoStateSettings, simulate_two_state
from heliosynth.output import open_job, save_model

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_job(snakemake) as job:
    settings = TwoStateSettings(**snakemake.params.settings)
    climate = job.climate(given.daily, given.validated, given.adapted)
    model = climate.model("two-state", rain_rule=settings.rain_rule)
    streams = job.rng("two-state"), job.rng("independent")
    measured = job.reference(given.daily) if climate.satellite else climate.daily
    tables, finding = simulate_two_state(model, settings.years, *streams, measured)

    save_model(model, job.file(out.model, "The two-state model."), job.summary.inputs)
    del tables["convergence"]  # Only Campinas has printed ones to go with it.
    for name, (table, caption) in tables.items():
        job.write(out[name], table, caption)
    job.figure(
        "overview",
        "The two-state model beside two series without memory: its own days drawn independently, "
        "and uniform random numbers clipped to 0.2 and 0.8.",
    )
    job.finding(finding)
    notes = job.summary.notes
    if climate.daily is None:
        notes.append("Alpha and delta follow from the monthly means, by a general rule.")
    elif not climate.has_daily_sunshine:
        notes.append("Without sunshine hours, a day is good if its Kt is 0.5 or more.")
