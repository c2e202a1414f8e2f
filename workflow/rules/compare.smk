rule compare:
    """Set the synthetic days beside the measured ones (Macagnan, section 5.4)."""
    input:
        generate=station_stage("generate"),
        aggregate=station_stage("aggregate"),
    output:
        folder=station_output("compare"),
    log:
        station_log("compare"),
    params:
        job=job_params("compare"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/compare.py"
