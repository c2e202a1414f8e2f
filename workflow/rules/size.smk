rule size:
    """Size a stand-alone PV system, and compare the generators' sizes (Macagnan, chapter 6)."""
    input:
        generate=station_stage("generate"),
        aggregate=station_stage("aggregate"),
    output:
        folder=station_output("size"),
    log:
        station_log("size"),
    params:
        job=job_params("size", "sizing"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/size.py"
