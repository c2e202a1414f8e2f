rule aggregate:
    """Total the local days and describe their clearness (Macagnan, chapter 2)."""
    input:
        validate=station_stage("validate"),
        fill=station_stage("fill") if STUDY.config.fill.use_for_fitting else [],
    output:
        folder=station_output("aggregate"),
    log:
        station_log("aggregate"),
    params:
        job=job_params("aggregate", "quality"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/aggregate.py"
