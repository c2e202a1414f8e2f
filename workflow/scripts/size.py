"""Size a stand-alone PV system, and compare the generators' sizes (Macagnan, chapter 6)."""

from typing import TYPE_CHECKING

from heliosynth.filling import gap_bias_found
from heliosynth.generators import preferred_method
from heliosynth.output import (
    StageTables,
    available_files,
    load_model,
    open_stage,
    optional_days,
    optional_tables,
)
from heliosynth.quality import measured_reference
from heliosynth.sizing import Design, SizingSettings, analyse_sizing, apply_load_file, design_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    StageTables(given.means).require("means")
    series, validated = StageTables(given.series), optional_tables(given.validated)
    model = load_model(available_files(given.models)[preferred_method(series.names)])
    load_file = next(iter(snakemake.params.load["paths"]), None)
    system, load = apply_load_file(SizingSettings(**config["sizing"]), model.site, load_file)
    own_days = optional_days(given.daily)
    measured = measured_reference(own_days)
    result = analyse_sizing(
        model,
        system,
        {name: series.table(name)["kt"].to_numpy(copy=True) for name in series.names},
        None if measured is None else measured["kt"],
        seed=job.seed,
        station=job.row["station"],
        record=validated.validated() if validated else None,
        load=load,
    )

    job.summary.inputs.update(load.sources if load else {})
    job.summary.left_out.update(result.left_out)
    job.summary.facts.update(result.facts)
    tests = (tables.table() for path in given.gap_bias if (tables := optional_tables(path)))
    uses_record = not model.satellite or model.ground_years
    if own_days and uses_record and result.designs and (bias := gap_bias_found(tests)):
        estimated = model.satellite or "filled" in own_days.daily
        job.summary.facts.update(gap_bias=bias, gaps_estimated=estimated)
        job.summary.headline.update(missing_days_are=bias["verdict"])
    no_curves = result.left_out.get("curves", "There is no other series to compare with.")
    job.leave_out(no_curves, out.grid, out.curves, out.fits, out.differences, out.convergence)
    if result.designs:
        job.write(out.design, design_table(result.designs), Design.UNITS)
        job.summary.headline.update(array_wp=result.designs[0].array_wp)
    else:
        job.leave_out(result.left_out["design"], out.design, out.months, out.week, out.choices)
    for name, table in result.tables.items():
        job.write(out[name], table, Design.UNITS if name == "choices" else None)
