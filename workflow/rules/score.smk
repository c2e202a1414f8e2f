rule score:
    """Score every daily generator against the station's record."""
    input:
        validate=station_stage("validate"),
        aggregate=station_stage("aggregate"),
        box_jenkins=station_stage("box_jenkins"),
    output:
        folder=station_output("score"),
    log:
        station_log("score"),
    params:
        job=job_params("score", "scoreboard"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/score.py"
