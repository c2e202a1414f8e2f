rule fill:
    """Fill the station's gaps, and try every filler on hidden stretches."""
    input:
        validate=station_stage("validate"),
        neighbours=neighbour_stages("validate"),
    output:
        folder=station_output("fill"),
    log:
        station_log("fill"),
    params:
        job=job_params("fill", "fill", "quality"),
    resources:
        mem_mb=2000,
        runtime=15,
    conda:
        ENVIRONMENT
    script:
        "../scripts/fill.py"
