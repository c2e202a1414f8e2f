from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._sizing import compare_generators, keep_designs, measured_duty
from heliosynth.generators import DEFAULT_METHOD
from heliosynth.output import load_model
from heliosynth.output._figures._size import design_and_risk
from heliosynth.sizing import (
    SizingSettings,
    array_against_battery,
    checked_balance,
    convergence,
    exceedance_table,
    monthly_totals_kwh_m2,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    system, generated = job.settings(SizingSettings), job.input("generate")
    methods = generated.facts["methods"]
    method = DEFAULT_METHOD if DEFAULT_METHOD in methods else methods[0]
    model = load_model(generated.path / f"{method}.json")
    duty = checked_balance(model, system, job.rng("size"))
    measured = measured_duty(job, system)

    designs, curves, settling = [], None, None
    with job.part("design"):
        designs = keep_designs(job, model, duty, measured)
    risk = exceedance_table(monthly_totals_kwh_m2(model, system.years, job.rng("risk"), 0.0))
    job.table("risk", risk, "Horizontal irradiation that 50, 90 and 99 % of years exceed.")
    with job.part("curves"):
        settling = convergence(duty)
        curves = compare_generators(job, generated, method, duty, measured)
        job.table("convergence", settling, "Loss of load against the length of the series.")
    sizes = array_against_battery(duty, [design.battery_days for design in designs])
    job.table("choices", sizes, "The smallest array that meets the target with each battery.")
    figure = design_and_risk(curves, settling, risk, sizes, designs)
    job.figure("design", figure, f"Sizes and risk, from synthetic years by the method {method}.")
