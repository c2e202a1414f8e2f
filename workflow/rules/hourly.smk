rule hourly:
    """Make a synthetic year of hours and its weather files; score the hourly methods."""
    input:
        means=STATION / "generate/means.parquet",
        models=rules.generate.output.models,
        validated=if_planned(*VALIDATED),
    output:
        hours=STATION / "hourly/hours.parquet",
        scores=STATION / "hourly/scores.parquet",
        densities=STATION / "hourly/densities.parquet",
        correlogram=STATION / "hourly/correlogram.parquet",
        epw=STATION / "hourly/weather.epw",
        sam=STATION / "hourly/weather_sam.csv",
        summary=STATION / "hourly/stage.json",
    log:
        LOGS / "{station}/hourly.log",
    params:
        settings=config["hourly"],
        station=station_row,
        seed=config["seed"],
        code=code_version("hourly"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/hourly.py"
