rule distributions:
    """Fit fifteen distributions to the typical year of irradiance and wind."""
    input:
        validate=station_stage("validate"),
        aggregate=station_stage("aggregate"),
    output:
        folder=station_output("distributions"),
    log:
        station_log("distributions"),
    params:
        job=job_params("distributions", "distributions", "quality"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/distributions.py"
