COUNTED = [name for name, generator in GENERATORS.items() if generator.library_classes]
LIBRARY_CLASSES = (
    "library:text order:int64 class:int64 mean_kt_above mean_kt_up_to kt_min kt_max months:int64 "
    "transitions:int64 empty_rows:int64 thin_rows:int64 stationary_mean_kt"
)
LIBRARY_CLASS_COUNTS = (
    "library:text edges_from:text class:int64 mean_kt_above mean_kt_up_to months:int64 thin:bool"
)
LIBRARY_KT_DENSITY = "kt days:int64 months:int64 daily_density monthly_density"
LIBRARY_TRANSITIONS = "library:text class:int64 history:text state:int64 count:int64 probability"
LIBRARY_STATIONARY = "library:text class:int64 state:int64 kt probability"
LIBRARY_MATRICES = "library:text class:int64 state:int64 next_state:int64 probability"


rule markov:
    """Count the station's Markov libraries, and test a five-year one on the later years."""
    input:
        daily="<station>/aggregate/daily.parquet",
        adapted=if_planned("adapt/daily.parquet"),
        retry=retry("markov"),
    output:
        classes=table("<station>/markov/classes.parquet", LIBRARY_CLASSES),
        transitions=table("<station>/markov/transitions.parquet", LIBRARY_TRANSITIONS),
        stationary=table("<station>/markov/stationary.parquet", LIBRARY_STATIONARY),
        matrices=table("<station>/markov/matrices.parquet", LIBRARY_MATRICES),
        class_counts=table("<station>/markov/class_counts.parquet", LIBRARY_CLASS_COUNTS),
        kt_density=table("<station>/markov/kt_density.parquet", LIBRARY_KT_DENSITY),
        order=table(
            "<station>/markov/order.parquet",
            "order:int64 significant_lags:int64 pacf1 pacf2 pacf3 limit",
            gathered=True,
        ),
        pacf=table("<station>/markov/pacf.parquet", "lag:int64 pacf"),
        trial=table(
            "<station>/markov/trial.parquet",
            "variant:text order:int64 ks mean_error sd_error r1_error r2_error spread",
            gathered=True,
        ),
        libraries=[f"<station>/markov/{method}.json" for method in COUNTED],
        facts="<station>/markov/facts.json",
    log:
        "<logs>/{station}/markov.log",
    params:
        stage=stage_params("markov", scope="record"),
        models=model_settings,
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/markov.py"


rule plot_markov:
    input:
        rules.markov.output,
    output:
        equal_classes=figure("<station>/markov/equal_classes"),
        library=figure("<station>/markov/library"),
        summary="<station>/markov/stage.json",
    log:
        "<logs>/{station}/plot_markov.log",
    params:
        code=wording_version("markov"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
