rule compare:
    """Set the synthetic days beside the measured ones (Macagnan, section 5.4)."""
    input:
        means=STATION / "generate/means.parquet",
        series=rules.generate.output.series,
        daily=if_planned("aggregate/daily.parquet"),
    output:
        statistics=STATION / "compare/statistics.parquet",
        gumbel=STATION / "compare/gumbel.parquet",
        gumbel_curve=STATION / "compare/gumbel_curve.parquet",
        monthly_means=STATION / "compare/monthly_means.parquet",
        polygons=STATION / "compare/polygons.parquet",
        summary=STATION / "compare/stage.json",
    log:
        LOGS / "{station}/compare.log",
    params:
        station=station_row,
        seed=config["seed"],
        code=code_version("compare"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/compare.py"
