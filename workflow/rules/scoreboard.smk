rule scoreboard:
    """Average the generators' scores over the stations."""
    input:
        daily=at_stations(STUDY.stations, "aggregate/daily.parquet"),
        errors=at_stations(STUDY.stations, "score/errors.parquet"),
    output:
        scoreboard=WHOLE_STUDY / "scoreboard/scoreboard.parquet",
        bias=WHOLE_STUDY / "scoreboard/bias.parquet",
        errors=WHOLE_STUDY / "scoreboard/errors.parquet",
        summary=WHOLE_STUDY / "scoreboard/stage.json",
    log:
        LOGS / "scoreboard.log",
    params:
        settings=config["scoreboard"],
        seed=config["seed"],
        code=code_version("scoreboard"),
    resources:
        mem_mb=1000,
        runtime=60,
    conda:
        ENVIRONMENT
    script:
        "../scripts/scoreboard.py"
