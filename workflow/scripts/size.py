"""Size a stand-alone PV system, and compare the generators' sizes (Macagnan, chapter 6)."""

from typing import TYPE_CHECKING

from heliosynth.generators import DEFAULT_METHOD
from heliosynth.output import load_model, open_job
from heliosynth.sizing import Design, SizingSettings, analyse_sizing, design_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

CAPTIONS = {
    "risk": "Horizontal irradiation that 50, 90 and 99 % of years exceed.",
    "grid": "Failure days and energy not served, for each ca and cb.",
    "curves": "Points of equal loss of load.",
    "fits": "The fits ca = a·cb^−b to the curves of equal loss of load.",
    "differences": "How much larger each generator's array is than that of the reference series.",
    "convergence": "Loss of load against the length of the series.",
    "choices": "The smallest array that meets the target with each battery.",
    "generator": "The synthetic years on which the system is sized.",
}

out = snakemake.output
with open_job(snakemake) as job:
    system, series = SizingSettings(**snakemake.params.settings), job.input(snakemake.input.series)
    method = DEFAULT_METHOD if DEFAULT_METHOD in series.names else series.names[0]
    model = load_model(job.input_files(snakemake.input.models)[method])
    synthetic = {name: series.table(name)["kt"].to_numpy(copy=True) for name in series.names}
    daily = job.reference(snakemake.input.daily)
    measured = None if daily is None else daily["kt"]
    validated = job.optional_input(snakemake.input.validated)
    record = validated.validated() if validated else None
    for path in snakemake.input.load:
        from heliosynth.readers import read_load_profile

        offset_h = system.utc_offset_h
        if offset_h is None and model.site.longitude is not None:
            offset_h = model.site.utc_offset_h
        profile = read_load_profile(path, system.load_column, offset_h)
        system = system.model_copy(update={"load_profile": profile.weights, "load_column": None})
        job.summary.inputs.update(profile.sources)
        job.summary.findings.append(f"{profile.reading} It is scaled to sizing.load_wh.")
    result = analyse_sizing(
        model, system, synthetic, measured, seed=job.seed, station=job.row["station"], record=record
    )

    job.summary.left_out.update(result.left_out)
    job.summary.findings += result.findings
    if result.designs:
        caption = "Array and battery, with their 90 % range and its parts."
        job.write(out.design, design_table(result.designs), caption, units=Design.UNITS)
        job.summary.headline.update(array_wp=result.designs[0].array_wp)
    else:
        job.leave_out(result.left_out["design"], out.design, out.months, out.week)
    for name, caption in CAPTIONS.items():
        if name in result.tables:
            units = Design.UNITS if name == "choices" else None
            job.write(out[name], result.tables[name], caption, units)
        else:
            reason = result.left_out.get("curves", "There is no other series to compare with.")
            job.leave_out(reason, out[name])
    if "differences" in result.tables:
        reference = result.reference
        job.figure(
            "curves",
            f"Curves of equal loss of load: each generator (solid) and {reference} (dotted). The "
            "number is how much larger the generator's array is at cb = 8 and 1 %.",
        )
    job.figure("design", f"Sizes and risk, from synthetic years by the method {method}.")
    for name, caption in result.captions.items():
        job.write(out[name], result.tables[name], caption.partition(". ")[0] + ".")
        job.figure(name, caption)
