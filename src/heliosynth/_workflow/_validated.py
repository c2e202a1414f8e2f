"""Keep a validated record in the validate stage's folder, and read it back."""

from heliosynth._workflow._folder import StageFolder
from heliosynth._workflow._job import Job
from heliosynth.quality import ValidatedRecord

_ROWS = {"hourly": "hour", "daily": "day", "monthly": "month"}


def save_validated(job: Job, validated: ValidatedRecord) -> None:
    job.summary.facts.update(resolution=validated.resolution, typical_year=validated.typical_year)
    job.table(
        validated.resolution,
        validated.frame,
        f"Each {_ROWS[validated.resolution]} with its code (0 night, 2 impossible, 5 missing, "
        "9 good, 29 extremely rare) and the fault that it is suspected of.",
    )
    job.table("events", validated.events, "Faults of the sensor or the clock.", gather=True)


def load_validated(folder: StageFolder) -> ValidatedRecord:
    resolution = folder.facts["resolution"]
    return ValidatedRecord(
        site=folder.site,
        frame=folder.table(resolution, index="time" if resolution == "hourly" else "date"),
        resolution=resolution,
        events=folder.table("events"),
        typical_year=folder.facts["typical_year"],
        sources=dict(folder.summary.inputs),
    )
