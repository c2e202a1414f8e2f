"""Fit each daily generator and draw its series."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.generators import (
    GenerateSettings,
    ModelSettings,
    libraries_by_method,
    local_angstrom,
    series_pieces,
)
from heliosynth.output import (
    StageTables,
    available_files,
    file_checksum,
    load_library,
    open_stage,
    optional_days,
    optional_tables,
    save_model,
    stored_climate,
)
from heliosynth.quality import QualitySettings
from heliosynth.solar import monthly_h0_wh_m2
from heliosynth.statistics import chosen_arma

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    settings = GenerateSettings(**config["generate"])
    own, quality = optional_days(given.daily), QualitySettings(**config["quality"])
    climate = stored_climate(job.site, job.row, own, given.adapted, given.validated, quality)
    if climate.satellite:
        job.mark_satellite(climate.ground_years, reanalysis=climate.reanalysis)
    # A station without daily Kt borrows a library: the file that it names, or the pooled ones.
    counted = given.libraries if climate.has_daily_kt else given.pooled
    libraries = {method: load_library(path) for method, path in available_files(counted).items()}
    files = [] if climate.has_daily_kt else snakemake.params.library["paths"]
    for path in files:
        libraries = libraries_by_method(load_library(path))
        job.summary.inputs[Path(path).name] = file_checksum(path)
    arma = optional_tables(given.arma)
    models, left_out = climate.models(
        settings,
        phi=job.row["lag1_autocorrelation"],
        arma=chosen_arma(arma.table("orders"), arma.table("estimates")) if arma else None,
        libraries=libraries,
        model_settings=ModelSettings.from_config(snakemake.params.models),
    )

    paths = {Path(pair[0]).stem: pair for pair in zip(out.models, out.series, strict=True)}
    job.leave_out("The station's settings do not ask for this method.", *paths.values())
    for methods, reason in left_out.items():
        job.leave_out(reason, *(paths[method] for method in methods), part=", ".join(methods))
    outside = [] if climate.has_daily_kt else [method for method in models if method in libraries]
    # A model file is passed on by itself, so it lists a borrowed library only if it holds it.
    own_sources = StageTables(given.validated).sources | StageTables(given.adapted).sources
    for method, model in models.items():
        inputs = job.summary.inputs if method in outside else own_sources
        save_model(model, job.file(paths[method][0]), inputs)
        job.write(paths[method][1], series_pieces(model, settings.years, job.rng(method)))
    first = next(iter(models.values()))
    kt, h0_wh_m2 = first.monthly_kt, monthly_h0_wh_m2(job.site.latitude)
    job.write(out.means, {"month": range(1, 13), "kt": kt, "ghi_wh_m2": h0_wh_m2 * kt})
    job.leave_out("It needs days with both sunshine and irradiation.", out.angstrom)
    with job.part("angstrom", out.angstrom):
        if angstrom := local_angstrom(climate, own):
            job.write(out.angstrom, {"a": [angstrom.a], "b": [angstrom.b]})

    job.summary.facts.update(
        methods=list(models),
        monthly_kt=kt,
        years=settings.years,
        has_daily_kt=climate.has_daily_kt,
        model_input=first.input_facts(),
        methods_with_outside_library=outside,
        thin_months={
            method: libraries[method].thin_months(model.monthly_kt)
            for method, model in models.items()
            if method in libraries
        },
        library_file=Path(files[0]).name if files else None,
        pooled_stations=len(StageTables(given.pool).table()) if outside and not files else 0,
    )
    if climate.satellite:
        kind = "satellite days" if climate.has_daily_kt else "satellite means"
        job.summary.headline["input"] = f"adapted {kind}" if climate.ground_years else kind
