"""Simulate good and bad days with their weather (Carvalho and Maciel)."""

from typing import TYPE_CHECKING

from heliosynth.generators import (
    ModelSettings,
    TwoStateSettings,
    two_state_reference,
    two_state_tables,
)
from heliosynth.output import open_stage, optional_days, save_model, stored_climate
from heliosynth.quality import QualitySettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    own, quality = optional_days(given.daily), QualitySettings(**config["quality"])
    climate = stored_climate(job.site, job.row, own, given.adapted, given.validated, quality)
    if climate.satellite:
        job.mark_satellite(climate.ground_years, reanalysis=climate.reanalysis)
    model = climate.model("two-state", model_settings=ModelSettings.from_config(config))
    tables = two_state_tables(
        model,
        TwoStateSettings(**config["two_state"]).years,
        job.rng("two-state"),
        job.rng("independent"),
        two_state_reference(climate, own),
    )

    save_model(model, job.file(out.model), job.summary.inputs)
    del tables["convergence"]  # Only Campinas has a printed one to go with it.
    for name, table in tables.items():
        job.write(out[name], table)
    job.summary.facts.update(
        has_days=climate.daily is not None, has_daily_sunshine=climate.has_daily_sunshine
    )
