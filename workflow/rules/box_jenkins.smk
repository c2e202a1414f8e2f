rule box_jenkins:
    """Map daily Kt to a normal variable, and identify its ARMA model."""
    input:
        aggregate=station_stage("aggregate"),
    output:
        folder=station_output("box_jenkins"),
    log:
        station_log("box_jenkins"),
    params:
        job=job_params("box_jenkins", "box_jenkins"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/box_jenkins.py"
