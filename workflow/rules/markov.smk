LIBRARIES = ["markov", "markov-equal20", "markov-fixed10", "markov-fixed20"]


rule markov:
    """Count the station's Markov libraries, and test a five-year one on the later years."""
    input:
        daily=STATION / "aggregate/daily.parquet",
        adapted=if_planned("adapt/daily.parquet"),
    output:
        classes=STATION / "markov/classes.parquet",
        transitions=STATION / "markov/transitions.parquet",
        stationary=STATION / "markov/stationary.parquet",
        matrices=STATION / "markov/matrices.parquet",
        order=STATION / "markov/order.parquet",
        pacf=STATION / "markov/pacf.parquet",
        trial=STATION / "markov/trial.parquet",
        libraries=[STATION / f"markov/{name}.json" for name in (*LIBRARIES, "adaro")],
        summary=STATION / "markov/stage.json",
    log:
        LOGS / "{station}/markov.log",
    params:
        settings=config["markov"],
        station=station_row,
        seed=config["seed"],
        code=code_version("markov"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/markov.py"
