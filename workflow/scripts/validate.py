"""Apply the BSRN tests and the health checks to a station's record, and count what they find."""

from typing import TYPE_CHECKING

from heliosynth.output import StageTables, open_stage, tables_by_station
from heliosynth.quality import (
    QualitySettings,
    choose_neighbours,
    inventory,
    validate_record,
    validation_facts,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    settings = QualitySettings(**config["quality"])
    record = StageTables(given.record).record()
    near = choose_neighbours(
        tables_by_station(given.neighbours), named=snakemake.params.named_neighbours
    )
    validated = validate_record(record, settings, [one.record() for one in near.used.values()])
    facts = validation_facts(validated, settings)

    job.set_record(validated)
    step = {"hourly": "hour", "daily": "day", "monthly": "month"}[validated.resolution]
    job.leave_out(f"The record has a row for each {step}.", out.hourly, out.daily, out.monthly)
    job.write(out[validated.resolution], validated.frame)
    job.write(out.events, validated.events)
    job.write(out.tests, validated.tests)
    job.write(out.flags, validated.flags)
    job.write(out.inventory, inventory(validated))
    job.write(out.inventory_by_year, inventory(validated, by_year=True))
    job.leave_out("No health check gives evidence by day for this record.", out.evidence)
    if validated.evidence.notna().any(axis=None):
        job.write(out.evidence, validated.evidence)
    has_days = validated.resolution != "monthly" and "ghi_wh_m2" in record.frame
    if has_days:
        job.summary.headline.update(suspect_days=facts["suspect_days"])
    job.summary.facts.update(
        facts, has_daily_irradiation=has_days, satellite_neighbours=near.satellites
    )
    job.summary.left_out |= {f"neighbour {label}": why for label, why in near.left_out.items()}
