rule distributions:
    """Fit fifteen distributions to the typical year of irradiance and wind."""
    input:
        validated=[STATION / table for table in VALIDATED],
        daily=STATION / "aggregate/daily.parquet",
    output:
        days=STATION / "distributions/days.parquet",
        typical_year=STATION / "distributions/typical_year.parquet",
        boxes=STATION / "distributions/boxes.parquet",
        fits=STATION / "distributions/fits.parquet",
        densities=STATION / "distributions/densities.parquet",
        quantiles=STATION / "distributions/quantiles.parquet",
        summary=STATION / "distributions/stage.json",
    log:
        LOGS / "{station}/distributions.log",
    params:
        settings=config["distributions"],
        quality=quality_settings,
        station=station_row,
        seed=config["seed"],
        code=code_version("distributions"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/distributions.py"
