rule campinas:
    """Run the two-state generator as published, on Carvalho and Maciel's own inputs."""
    output:
        folder=study_output("campinas"),
    log:
        study_log("campinas"),
    params:
        job=job_params("campinas", "two_state"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/campinas.py"
