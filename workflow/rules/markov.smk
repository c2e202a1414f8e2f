rule markov:
    """Count the station's Markov libraries, and test a five-year one on the later years."""
    input:
        aggregate=station_stage("aggregate"),
    output:
        folder=station_output("markov"),
    log:
        station_log("markov"),
    params:
        job=job_params("markov", "markov"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/markov.py"
