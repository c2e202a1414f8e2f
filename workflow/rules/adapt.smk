rule adapt:
    """Correct a satellite's series by the station's record."""
    input:
        validated=[f"<station>/{name}" for name in VALIDATED],
        satellite=user_files(STUDY.satellite_files.get),
        reply=if_planned("fetch_satellite/reply.json"),
        retry=retry("adapt"),
    output:
        daily=table(
            "<station>/adapt/daily.parquet",
            "date:date ghi_wh_m2 kt h0_wh_m2 suspect:text flag:text",
        ),
        scores=table(
            "<station>/adapt/scores.parquet",
            "series:text days:int64 bias_pct rmse_pct dull_days_bias_pct ks correlation",
            gathered=True,
        ),
        monthly=table("<station>/adapt/monthly.parquet", VALIDATED_DAYS),
        events=table("<station>/adapt/events.parquet", EVENTS),
        gap_bias=table("<station>/adapt/gap_bias.parquet", GAP_BIAS, gathered=True),
        facts="<station>/adapt/facts.json",
    log:
        "<logs>/{station}/adapt.log",
    params:
        stage=stage_params("adapt", scope="pair", essential=True),
        satellite=user_files_params(STUDY.satellite_files.get),
        settings=settings("quality"),
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/adapt.py"


rule plot_adapt:
    input:
        rules.adapt.output,
    output:
        adaptation=figure("<station>/adapt/adaptation"),
        summary="<station>/adapt/stage.json",
    log:
        "<logs>/{station}/plot_adapt.log",
    params:
        code=wording_version("adapt"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
