rule published:
    """Rebuild the published numbers of the five works, and compare them with the print."""
    output:
        folder=study_output("published"),
    log:
        study_log("published"),
    params:
        job=job_params("published"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/published.py"
