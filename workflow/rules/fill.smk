rule fill:
    """Fill the station's gaps, and try every filler on hidden stretches."""
    input:
        validated=[STATION / table for table in VALIDATED],
        neighbours=at_neighbours(*VALIDATED),
    output:
        filled=STATION / "fill/filled.parquet",
        daily=STATION / "fill/daily.parquet",
        trial=STATION / "fill/trial.parquet",
        trial_values=STATION / "fill/trial_values.parquet",
        summary=STATION / "fill/stage.json",
    log:
        LOGS / "{station}/fill.log",
    params:
        settings=config["fill"],
        quality=quality_settings,
        named_neighbours=names_neighbours,
        station=station_row,
        seed=config["seed"],
        code=code_version("fill"),
    resources:
        mem_mb=2000,
        runtime=15,
    conda:
        ENVIRONMENT
    script:
        "../scripts/fill.py"
