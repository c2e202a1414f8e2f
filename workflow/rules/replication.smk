REPLICATED = STUDY.folders_of(STUDY.config.replication.stations)
ALVAREZ_TABLES = (
    ["parameter_counts", "indicators", "periods", "best_variants"]
    if config["replication"]["alvarez_stations"] and "pagerank" not in config["skip"]
    else []
)


rule replication:
    """Repeat the published tables for the same cities on the study's records."""
    input:
        validate=at_stations(REPLICATED, *VALIDATED),
        aggregate=at_stations(REPLICATED, "aggregate/daily.parquet"),
        pagerank=[WHOLE_STUDY / f"pagerank/{name}.parquet" for name in ALVAREZ_TABLES],
    output:
        replication=WHOLE_STUDY / "replication/replication.parquet",
        summary=WHOLE_STUDY / "replication/stage.json",
    log:
        LOGS / "replication.log",
    params:
        settings=config["replication"],
        seed=config["seed"],
        code=code_version("replication"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/replication.py"
