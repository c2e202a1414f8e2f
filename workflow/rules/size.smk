from heliosynth._workflow.plan import expand_path

SIZING = STUDY.config.sizing
try:
    LOAD_FILE = [str(expand_path(SIZING.load_file))] if SIZING.load_file else []
except InputError as error:
    refuse(error)
if LOAD_FILE and not Path(LOAD_FILE[0]).is_file():
    refuse(
        f"sizing.load_profile is '{SIZING.load_file}', which is no file. Give a file, 24 weights, "
        "or one of evening, household, daytime and flat."
    )


rule size:
    """Size a stand-alone PV system, and compare the generators' sizes (Macagnan, chapter 6)."""
    input:
        models=rules.generate.output.models,
        series=rules.generate.output.series,
        daily=if_planned("aggregate/daily.parquet"),
        validated=if_planned(*VALIDATED) if SIZING.load_profile else [],
        load=LOAD_FILE,
    output:
        design=STATION / "size/design.parquet",
        risk=STATION / "size/risk.parquet",
        grid=STATION / "size/grid.parquet",
        curves=STATION / "size/curves.parquet",
        fits=STATION / "size/fits.parquet",
        differences=STATION / "size/differences.parquet",
        convergence=STATION / "size/convergence.parquet",
        choices=STATION / "size/choices.parquet",
        months=STATION / "size/months.parquet",
        week=STATION / "size/week.parquet",
        generator=STATION / "size/generator.parquet",
        summary=STATION / "size/stage.json",
    log:
        LOGS / "{station}/size.log",
    params:
        settings=config["sizing"],
        contents=contents_version(LOAD_FILE),
        station=station_row,
        seed=config["seed"],
        code=code_version("size"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/size.py"
