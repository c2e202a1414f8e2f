"""Apply the BSRN limits and the health checks to a station's record, and count what they find."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.quality import QualitySettings, daily_totals, inventory, validate_record

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

COUNTS = "night, daytime, missing and suspect rows, as in Alvarez's Tables 4.4 and 4.5."
CODES = "The code of every value. Values beyond a limit are widened so that they stay visible."
HEALTH = (
    "Evidence for the health checks. Cloud only lowers a day, so the upper edge of the days "
    "follows the sensor; the first and last light of a day follow its clock."
)

out = snakemake.output
with open_job(snakemake) as job:
    settings = QualitySettings(**snakemake.params.settings)
    record = job.input(snakemake.input.record).record()
    near = job.neighbours(snakemake.input.neighbours, named=snakemake.params.named_neighbours)
    neighbours = [tables.record() for tables in near]
    validated = validate_record(record, settings, neighbours)
    job.set_record(validated)
    step = {"hourly": "hour", "daily": "day", "monthly": "month"}[validated.resolution]
    job.leave_out(f"The record has a row for each {step}.", out.hourly, out.daily, out.monthly)
    job.write(
        out[validated.resolution],
        validated.frame,
        f"Each {step} with its code (0 night, 2 impossible, 5 missing, 9 good, 29 extremely rare) "
        "and the fault that it is suspected of.",
    )
    job.write(out.events, validated.events, "Faults of the sensor or the clock.")
    job.write(out.inventory, inventory(validated), f"Counts of {COUNTS}")
    job.write(out.inventory_by_year, inventory(validated, by_year=True), f"Each year's {COUNTS}")
    daily = None if validated.resolution == "monthly" else daily_totals(validated, settings)
    job.finding(validated.summary(daily))
    for sentence in validated.event_sentences(most=3):
        job.finding(sentence)
    if daily is not None and "ghi_wh_m2" in record.frame:
        job.summary.headline.update(suspect_days=int((daily["suspect"] != "").sum()))
        job.figure("codes", CODES)
    job.leave_out("No health check gives evidence by day for this record.", out.evidence)
    if validated.evidence.notna().any(axis=None):
        job.write(out.evidence, validated.evidence, "What the health checks saw on each day.")
        job.figure("health", HEALTH)
