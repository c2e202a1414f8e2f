rule validate:
    """Apply the BSRN limits, and look for faults of the sensor and the clock."""
    input:
        clean=station_stage("clean"),
        neighbours=neighbour_stages("clean"),
    output:
        folder=station_output("validate"),
    log:
        station_log("validate"),
    params:
        job=job_params("validate", "quality"),
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/validate.py"
