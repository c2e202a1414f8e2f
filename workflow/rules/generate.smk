rule generate:
    """Fit each daily generator and draw its series."""
    input:
        validate=station_stage("validate"),
        aggregate=station_stage("aggregate"),
        box_jenkins=station_stage("box_jenkins"),
        markov=station_stage("markov"),
    output:
        folder=station_output("generate"),
    log:
        station_log("generate"),
    params:
        job=job_params("generate", "generate"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/generate.py"
