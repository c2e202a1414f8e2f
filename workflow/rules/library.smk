rule library:
    """Count Markov libraries from all stations with a measured record."""
    input:
        validate=every_station("validate"),
        aggregate=every_station("aggregate"),
    output:
        folder=study_output("library"),
    log:
        study_log("library"),
    params:
        job=job_params("library", "markov"),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/library.py"
