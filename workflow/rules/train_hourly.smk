rule train_hourly:
    """Rebuild resources/hourly_model.json from measured hours; see config/training_hourly.yaml."""
    input:
        validated=at_stations(STUDY.stations, *VALIDATED),
        retry=retry("train_hourly"),
    output:
        model="<study>/train_hourly/hourly_model.json",
        facts="<study>/train_hourly/facts.json",
    log:
        "<logs>/train_hourly.log",
    params:
        stage=stage_params("train_hourly", scope="study", on_request=True),
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/train_hourly.py"


rule plot_train_hourly:
    input:
        rules.train_hourly.output,
    output:
        summary="<study>/train_hourly/stage.json",
    log:
        "<logs>/plot_train_hourly.log",
    params:
        code=wording_version("train_hourly"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
