rule train_persistent:
    """Rebuild resources/persistent_model.json; see config/training.yaml."""
    input:
        daily=at_stations(STUDY.stations, "aggregate/daily.parquet"),
    output:
        model=WHOLE_STUDY / "train_persistent/persistent_model.json",
        summary=WHOLE_STUDY / "train_persistent/stage.json",
    log:
        LOGS / "train_persistent.log",
    params:
        seed=config["seed"],
        code=code_version("train_persistent"),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/train_persistent.py"


rule train_hourly:
    """Rebuild resources/hourly_model.json from measured hours; see config/training_hourly.yaml."""
    input:
        validated=at_stations(STUDY.stations, *VALIDATED),
    output:
        model=WHOLE_STUDY / "train_hourly/hourly_model.json",
        summary=WHOLE_STUDY / "train_hourly/stage.json",
    log:
        LOGS / "train_hourly.log",
    params:
        seed=config["seed"],
        code=code_version("train_hourly"),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/train_hourly.py"
