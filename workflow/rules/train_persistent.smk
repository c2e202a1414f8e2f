rule train_persistent:
    """Rebuild resources/persistent_model.json; see config/training.yaml."""
    input:
        daily=at_stations(STUDY.stations, "aggregate/daily.parquet"),
        retry=retry("train_persistent"),
    output:
        model="<study>/train_persistent/persistent_model.json",
        facts="<study>/train_persistent/facts.json",
    log:
        "<logs>/train_persistent.log",
    params:
        stage=stage_params("train_persistent", scope="study", on_request=True),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/train_persistent.py"


rule plot_train_persistent:
    input:
        rules.train_persistent.output,
    output:
        summary="<study>/train_persistent/stage.json",
    log:
        "<logs>/plot_train_persistent.log",
    params:
        code=wording_version("train_persistent"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
