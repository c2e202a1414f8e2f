rule library:
    """Count Markov libraries from all stations with a measured record."""
    input:
        daily=at_stations(STUDY.stations, "aggregate/daily.parquet"),
    output:
        classes=WHOLE_STUDY / "library/classes.parquet",
        transitions=WHOLE_STUDY / "library/transitions.parquet",
        stationary=WHOLE_STUDY / "library/stationary.parquet",
        matrices=WHOLE_STUDY / "library/matrices.parquet",
        stations=WHOLE_STUDY / "library/stations.parquet",
        libraries=[WHOLE_STUDY / f"library/{name}.json" for name in LIBRARIES],
        summary=WHOLE_STUDY / "library/stage.json",
    log:
        LOGS / "library.log",
    params:
        settings=config["markov"],
        seed=config["seed"],
        code=code_version("library"),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/library.py"
