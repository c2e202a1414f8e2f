rule aggregate:
    """Total the local days and describe their clearness (Macagnan, chapter 2)."""
    input:
        validated=[STATION / table for table in VALIDATED],
        filled=if_planned("fill/daily.parquet") if config["fill"]["use_for_fitting"] else [],
    output:
        daily=STATION / "aggregate/daily.parquet",
        monthly=STATION / "aggregate/monthly.parquet",
        long_term=STATION / "aggregate/long_term.parquet",
        description=STATION / "aggregate/description.parquet",
        normality=STATION / "aggregate/normality.parquet",
        histogram=STATION / "aggregate/histogram.parquet",
        cumulative=STATION / "aggregate/cumulative.parquet",
        theories=STATION / "aggregate/theories.parquet",
        summary=STATION / "aggregate/stage.json",
    log:
        LOGS / "{station}/aggregate.log",
    params:
        settings=quality_settings,
        station=station_row,
        seed=config["seed"],
        code=code_version("aggregate"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/aggregate.py"
