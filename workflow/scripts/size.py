"""Size a stand-alone PV system, and compare the generators' sizes (Macagnan, chapter 6)."""

from typing import TYPE_CHECKING

from heliosynth._workflow._sizing import compare_generators, keep_designs, measured_duty
from heliosynth.generators import DEFAULT_METHOD
from heliosynth.output import load_model, open_job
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

out = snakemake.output
with open_job(snakemake) as job:
    system, generated = (
        SizingSettings(**snakemake.params.settings),
        job.input(snakemake.input.series),
    )
    methods = generated.names
    method = DEFAULT_METHOD if DEFAULT_METHOD in methods else methods[0]
    model = load_model(job.input_files(snakemake.input.models)[method])
    duty = checked_balance(model, system, job.rng("size"))
    measured = measured_duty(job, snakemake, system)

    designs, curves, settling = [], None, None
    with job.part("design", out.design):
        designs = keep_designs(job, snakemake, model, duty, measured)
    risk = exceedance_table(monthly_totals_kwh_m2(model, system.years, job.rng("risk"), 0.0))
    job.write(out.risk, risk, "Horizontal irradiation that 50, 90 and 99 % of years exceed.")
    job.leave_out("There is no other series to compare with.", out.differences)
    with job.part("curves", out.grid, out.curves, out.fits, out.differences, out.convergence):
        settling = convergence(duty)
        curves = compare_generators(job, snakemake, generated, method, duty, measured)
        job.write(out.convergence, settling, "Loss of load against the length of the series.")
    sizes = array_against_battery(duty, [design.battery_days for design in designs])
    job.write(out.choices, sizes, "The smallest array that meets the target with each battery.")
    job.figure("design", f"Sizes and risk, from synthetic years by the method {method}.")
