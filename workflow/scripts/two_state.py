from typing import TYPE_CHECKING, cast

from heliosynth._workflow._generation import station_climate
from heliosynth._workflow._job import open_job
from heliosynth._workflow._two_state import keep_simulation
from heliosynth.generators import TwoStateModel, TwoStateSettings, uses_sunshine

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    climate = station_climate(job)
    model = climate.model("two-state", rain_rule=job.settings(TwoStateSettings).rain_rule)
    keep_simulation(job, cast(TwoStateModel, model), climate.daily)
    if climate.daily is None:
        job.summary.notes.append(
            "Alpha and delta follow from the monthly means, by a general rule."
        )
    elif not uses_sunshine(climate.daily):
        job.summary.notes.append("Without sunshine hours, a day is good if its Kt is 0.5 or more.")
