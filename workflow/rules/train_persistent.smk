rule train_persistent:
    """Rebuild resources/persistent_model.json from the study's records; see config/training.yaml."""
    input:
        validate=every_station("validate"),
        aggregate=every_station("aggregate"),
    output:
        folder=study_output("train_persistent"),
    log:
        study_log("train_persistent"),
    params:
        job=job_params("train_persistent"),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/train_persistent.py"
