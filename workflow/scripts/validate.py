"""Validate a station's record, and count and draw what was found."""

from typing import TYPE_CHECKING

from heliosynth._study._job import open_job
from heliosynth._study._records import load_record
from heliosynth._study._validated import save_validated
from heliosynth.quality._inventory import inventory
from heliosynth.quality._settings import QualitySettings
from heliosynth.quality._validate import validate_record

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    validated = validate_record(load_record(job.input("clean")), job.settings(QualitySettings))
    save_validated(job, validated)
    job.table("inventory", inventory(validated), "Rows by code.", gather=True)
