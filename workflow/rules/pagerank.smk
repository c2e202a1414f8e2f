PAGERANK_STATIONS = STUDY.folders_of(config["fill"]["pagerank_stations"])


rule pagerank:
    """Repeat Alvarez's experiment with PageRank, with hindsight and blind."""
    input:
        validated=at_stations(PAGERANK_STATIONS, *VALIDATED),
    output:
        indicators=WHOLE_STUDY / "pagerank/indicators.parquet",
        parameter_counts=WHOLE_STUDY / "pagerank/parameter_counts.parquet",
        periods=WHOLE_STUDY / "pagerank/periods.parquet",
        best_variants=WHOLE_STUDY / "pagerank/best_variants.parquet",
        hours=WHOLE_STUDY / "pagerank/hours.parquet",
        summary=WHOLE_STUDY / "pagerank/stage.json",
    log:
        LOGS / "pagerank.log",
    params:
        settings=config["fill"],
        seed=config["seed"],
        code=code_version("pagerank"),
    resources:
        mem_mb=1500,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/pagerank.py"
