rule fill:
    """Fill the station's gaps, and try every filler on hidden stretches."""
    input:
        validated=[f"<station>/{name}" for name in VALIDATED],
        neighbours=at_neighbours(*VALIDATED),
        retry=retry("fill"),
    output:
        filled=table(
            "<station>/fill/filled.parquet",
            "ghi_wh_m2 filled:bool low_wh_m2 high_wh_m2 suspect:text draw_1_wh_m2",
        ),
        daily=table(
            "<station>/fill/daily.parquet",
            "date:date ghi_wh_m2 kt h0_wh_m2 suspect:text flag:text filled:bool",
        ),
        trial=table(
            "<station>/fill/trial.parquet",
            "gap:text lost:text method:text values:int64 ermax mbe_wh_m2 mae_wh_m2 mare "
            "rmse_wh_m2 rrmse_pct rmsre t_statistic r u95_wh_m2 bias_pct coverage_pct gpi",
            gathered=True,
        ),
        trial_values=table(
            "<station>/fill/trial_values.parquet",
            "measured_wh_m2 ghi_wh_m2 low_wh_m2 high_wh_m2 gap:text lost:text method:text",
        ),
        facts="<station>/fill/facts.json",
    log:
        "<logs>/{station}/fill.log",
    params:
        stage=stage_params("fill", scope="record"),
        settings=settings("fill.method", "fill.draws", "fill.replace_suspect", "quality"),
        named_neighbours=names_neighbours,
    resources:
        mem_mb=2000,
        runtime=15,
    conda:
        ENVIRONMENT
    script:
        "../scripts/fill.py"


rule plot_fill:
    input:
        rules.fill.output,
    output:
        filled=figure("<station>/fill/filled"),
        trial=figure("<station>/fill/trial"),
        summary="<station>/fill/stage.json",
    log:
        "<logs>/{station}/plot_fill.log",
    params:
        code=wording_version("fill"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
