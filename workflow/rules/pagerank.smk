rule pagerank:
    """Repeat Alvarez's experiment with PageRank, with hindsight and blind."""
    input:
        validate=every_station(
            "validate", STUDY.config.fill.pagerank_stations, "fill.pagerank_stations"
        ),
    output:
        folder=study_output("pagerank"),
    log:
        study_log("pagerank"),
    params:
        job=job_params("pagerank", "fill"),
    resources:
        mem_mb=1500,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/pagerank.py"
