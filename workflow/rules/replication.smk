rule replication:
    """Repeat the published tables for the same cities on the study's records."""
    input:
        validate=every_station("validate", STUDY.config.replication.stations, "replication"),
        aggregate=every_station("aggregate", STUDY.config.replication.stations, "replication"),
        pagerank=study_stage("pagerank") if STUDY.config.replication.alvarez_stations else [],
    output:
        folder=study_output("replication"),
    log:
        study_log("replication"),
    params:
        job=job_params("replication", "replication"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/replication.py"
