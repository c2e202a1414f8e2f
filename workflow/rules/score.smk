rule score:
    """Score every daily generator against the station's record."""
    input:
        daily=STATION / "aggregate/daily.parquet",
        arma=arma_of_record,
    output:
        errors=STATION / "score/errors.parquet",
        values=STATION / "score/values.parquet",
        summary=STATION / "score/stage.json",
    log:
        LOGS / "{station}/score.log",
    params:
        settings=config["scoreboard"],
        station=station_row,
        seed=config["seed"],
        code=code_version("score"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/score.py"
