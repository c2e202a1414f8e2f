PAIRS = [
    label
    for label, row in STUDY.stations.items()
    if row.has_own_record and STUDY.satellite_files[label]
]


rule satellite_accuracy:
    """Judge satellites' series against the records beside them; see config/accuracy/."""
    input:
        daily=at_stations(PAIRS, "aggregate/daily.parquet"),
        retry=retry("satellite_accuracy"),
    output:
        inputs=table("<study>/satellite_accuracy/inputs.parquet", f"station:text {TRIALS}"),
        facts="<study>/satellite_accuracy/facts.json",
    log:
        "<logs>/satellite_accuracy.log",
    params:
        stage=stage_params("satellite_accuracy", scope="study", on_request=True),
        series=series_of_pairs,
        settings=settings("quality"),
    resources:
        mem_mb=1500,
        runtime=60,
    conda:
        ENVIRONMENT
    script:
        "../scripts/satellite_accuracy.py"


rule plot_satellite_accuracy:
    input:
        rules.satellite_accuracy.output,
    output:
        summary="<study>/satellite_accuracy/stage.json",
    log:
        "<logs>/plot_satellite_accuracy.log",
    params:
        code=wording_version("satellite_accuracy"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
