SERIES = "year:int64 month:int64 day:int64 kt ghi_wh_m2"
NEED_SERIES = ["compare", "hourly"]


rule generate:
    """Fit each daily generator and draw its series."""
    input:
        validated=if_planned(*VALIDATED),
        daily=if_planned("aggregate/daily.parquet"),
        adapted=if_planned(*ADAPTED),
        arma=arma_to_generate,
        libraries=own_libraries,
        pooled=pooled_libraries,
        pool=pooled_stations,
        library=user_files(STUDY.library_file),
        retry=retry("generate"),
    output:
        means=table("<station>/generate/means.parquet", "month:int64 kt ghi_wh_m2", gathered=True),
        angstrom=table("<station>/generate/angstrom.parquet", "a b", gathered=True),
        models=[f"<station>/generate/{method}.json" for method in STUDY.methods],
        series=[table(f"<station>/generate/{method}.parquet", SERIES) for method in STUDY.methods],
        facts="<station>/generate/facts.json",
    log:
        "<logs>/{station}/generate.log",
    params:
        stage=stage_params("generate", scope="station", essential=True, needed_by=NEED_SERIES),
        settings=settings("generate", "quality"),
        models=model_settings,
        library=user_files_params(STUDY.library_file),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/generate.py"


rule plot_generate:
    input:
        rules.generate.output,
    output:
        first_year=figure("<station>/generate/first_year"),
        summary="<station>/generate/stage.json",
    log:
        "<logs>/{station}/plot_generate.log",
    params:
        code=wording_version("generate"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
