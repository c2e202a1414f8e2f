rule library:
    """Count Markov libraries from all stations with a measured record."""
    input:
        daily=at_stations(STUDY.stations, "aggregate/daily.parquet"),
        retry=retry("library"),
    output:
        classes=table("<study>/library/classes.parquet", LIBRARY_CLASSES),
        transitions=table("<study>/library/transitions.parquet", LIBRARY_TRANSITIONS),
        stationary=table("<study>/library/stationary.parquet", LIBRARY_STATIONARY),
        matrices=table("<study>/library/matrices.parquet", LIBRARY_MATRICES),
        class_counts=table("<study>/library/class_counts.parquet", LIBRARY_CLASS_COUNTS),
        kt_density=table("<study>/library/kt_density.parquet", LIBRARY_KT_DENSITY),
        stations=table("<study>/library/stations.parquet", "station:text"),
        libraries=[f"<study>/library/{name}.json" for name in COUNTED if GENERATORS[name].pooled],
        facts="<study>/library/facts.json",
    log:
        "<logs>/library.log",
    params:
        stage=stage_params("library", scope="study"),
        models=model_settings,
    resources:
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/library.py"


rule plot_library:
    input:
        rules.library.output,
    output:
        equal_classes=figure("<study>/library/equal_classes"),
        library=figure("<study>/library/library"),
        summary="<study>/library/stage.json",
    log:
        "<logs>/plot_library.log",
    params:
        code=wording_version("library"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
