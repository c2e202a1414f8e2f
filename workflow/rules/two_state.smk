rule two_state:
    """Simulate good and bad days with their weather (Carvalho and Maciel)."""
    input:
        validate=station_stage("validate"),
        aggregate=station_stage("aggregate"),
    output:
        folder=station_output("two_state"),
    log:
        station_log("two_state"),
    params:
        job=job_params("two_state", "two_state"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/two_state.py"
