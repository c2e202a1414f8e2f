rule size:
    """Size a stand-alone PV system, and compare the generators' sizes (Macagnan, chapter 6)."""
    input:
        models=rules.generate.output.models,
        series=rules.generate.output.series,
        daily=if_planned("aggregate/daily.parquet"),
    output:
        design=STATION / "size/design.parquet",
        risk=STATION / "size/risk.parquet",
        grid=STATION / "size/grid.parquet",
        curves=STATION / "size/curves.parquet",
        fits=STATION / "size/fits.parquet",
        differences=STATION / "size/differences.parquet",
        convergence=STATION / "size/convergence.parquet",
        choices=STATION / "size/choices.parquet",
        generator=STATION / "size/generator.parquet",
        summary=STATION / "size/stage.json",
    log:
        LOGS / "{station}/size.log",
    params:
        settings=config["sizing"],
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
