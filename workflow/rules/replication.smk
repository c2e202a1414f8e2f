REPLICATED = STUDY.folders_of(STUDY.config.replication.stations)
ALVAREZ_TABLES = (
    ["parameter_counts", "indicators", "periods", "best_variants"]
    if STUDY.config.replication.alvarez_stations and "pagerank" not in STUDY.config.skip
    else []
)


rule replication:
    """Repeat the published tables for the same cities on the study's records."""
    input:
        validate=at_stations(REPLICATED, *VALIDATED),
        aggregate=at_stations(REPLICATED, "aggregate/daily.parquet"),
        pagerank=[f"<study>/pagerank/{name}.parquet" for name in ALVAREZ_TABLES],
        retry=retry("replication"),
    output:
        replication=table(
            "<study>/replication/replication.parquet",
            "work:text table:text cell:text station:text period:text published ours ours_blind",
        ),
        facts="<study>/replication/facts.json",
    log:
        "<logs>/replication.log",
    params:
        stage=stage_params("replication", scope="study"),
        settings=settings("replication", "distributions.min_irradiance_w_m2"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/replication.py"


rule plot_replication:
    input:
        rules.replication.output,
    output:
        then_and_now=figure("<study>/replication/then_and_now"),
        summary="<study>/replication/stage.json",
    log:
        "<logs>/plot_replication.log",
    params:
        code=wording_version("replication"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
