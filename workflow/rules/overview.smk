rule overview:
    """Set all stations side by side, and list what was left out and why."""
    input:
        stages=[folder for stage in STATION_STAGES for folder in every_station(stage.name)],
    output:
        folder=study_output("overview"),
    log:
        study_log("overview"),
    params:
        job=job_params("overview"),
        outline=lambda wildcards: json.dumps(STUDY.outline()),
    resources:
        mem_mb=1500,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/overview.py"
