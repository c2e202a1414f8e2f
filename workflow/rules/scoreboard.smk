rule scoreboard:
    """Average the generators' scores over the stations."""
    input:
        aggregate=every_station("aggregate"),
        score=every_station("score"),
    output:
        folder=study_output("scoreboard"),
    log:
        study_log("scoreboard"),
    params:
        job=job_params("scoreboard", "scoreboard"),
    resources:
        mem_mb=1000,
        runtime=60,
    conda:
        ENVIRONMENT
    script:
        "../scripts/scoreboard.py"
