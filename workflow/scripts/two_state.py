from typing import TYPE_CHECKING, cast

from heliosynth._study._generation import station_climate
from heliosynth._study._job import open_job
from heliosynth._study._two_state import keep_simulation
from heliosynth.generators._settings import TwoStateSettings
from heliosynth.generators._two_state._chain import uses_sunshine
from heliosynth.generators._two_state._generator import TwoStateModel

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
