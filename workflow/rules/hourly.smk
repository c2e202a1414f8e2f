rule hourly:
    """Make a synthetic year of hours and its weather files; score the hourly methods."""
    input:
        generate=station_stage("generate"),
        validate=station_stage("validate"),
    output:
        folder=station_output("hourly"),
    log:
        station_log("hourly"),
    params:
        job=job_params("hourly", "hourly"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/hourly.py"


rule train_hourly:
    """Rebuild resources/hourly_model.json from measured hours; see config/training_hourly.yaml."""
    input:
        validate=every_station("validate"),
    output:
        folder=study_output("train_hourly"),
    log:
        study_log("train_hourly"),
    params:
        job=job_params("train_hourly"),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/train_hourly.py"
