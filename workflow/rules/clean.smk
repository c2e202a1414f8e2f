rule clean:
    """Read a station's files onto a regular grid."""
    input:
        files=lambda wildcards: STUDY.files[wildcards.station],
    output:
        folder=station_output("clean"),
    log:
        station_log("clean"),
    params:
        job=job_params("clean"),
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/clean.py"
