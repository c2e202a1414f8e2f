"""Validate a station's record, and count and draw what was found."""

from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._records import load_record
from heliosynth._workflow._validated import save_validated
from heliosynth.output._figures._validate import codes_figure, health_figure
from heliosynth.quality import (
    QualitySettings,
    daily_totals,
    event_sentences,
    inventory,
    summary_sentence,
    suspect_days,
    validate_record,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

COUNTS = "night, daytime, missing and suspect rows, as in Alvarez's Tables 4.4 and 4.5."
CODES = "The code of every value. Values beyond a limit are widened so that they stay visible."
HEALTH = (
    "Evidence for the health checks. Cloud only lowers a day, so the upper edge of the days "
    "follows the sensor; the first and last light of a day follow its clock."
)

with open_job(snakemake) as job:
    settings = job.settings(QualitySettings)
    record = load_record(job.input("clean"))
    neighbours = [load_record(folder) for folder in job.inputs("neighbours")]
    validated = validate_record(record, settings, neighbours)
    save_validated(job, validated)
    job.table("inventory", inventory(validated), f"Counts of {COUNTS}", gather=True)
    job.table("inventory_by_year", inventory(validated, by_year=True), f"Each year's {COUNTS}")
    daily = None if validated.resolution == "monthly" else daily_totals(validated, settings)
    job.finding(summary_sentence(validated, daily))
    for sentence in event_sentences(validated.events, most=3):
        job.finding(sentence)
    if daily is not None and "ghi_wh_m2" in record.frame:
        job.headline(suspect_days=suspect_days(daily))
        job.figure("codes", codes_figure(validated), CODES)
    if validated.evidence.notna().any(axis=None):
        job.figure("health", health_figure(validated), HEALTH)
