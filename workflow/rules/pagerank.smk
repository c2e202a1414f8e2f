PAGERANK_STATIONS = STUDY.pagerank_stations


rule pagerank:
    """Repeat Alvarez's experiment with PageRank, with hindsight and blind."""
    input:
        validated=at_stations(PAGERANK_STATIONS, *VALIDATED),
        retry=retry("pagerank"),
    output:
        indicators=table(
            "<study>/pagerank/indicators.parquet",
            "station:text year:int64 protocol:text period:text hours:int64 ermax mbe_wh_m2 "
            "mae_wh_m2 mare rmse_wh_m2 rrmse_pct rmsre t_statistic r u95_wh_m2 "
            "u95_as_printed_wh_m2 mean_measured_wh_m2 sd_measured_wh_m2 median_measured_wh_m2 "
            "mean_estimated_wh_m2 sd_estimated_wh_m2 median_estimated_wh_m2",
        ),
        parameter_counts=table(
            "<study>/pagerank/parameter_counts.parquet",
            "station:text year:int64 parameter:text value count:int64",
        ),
        periods=table(
            "<study>/pagerank/periods.parquet",
            "station:text year:int64 month:int64 period:text protocol:text hours:int64 ermax "
            "mbe_wh_m2 mae_wh_m2 mare rmse_wh_m2 rrmse_pct rmsre t_statistic r u95_wh_m2 "
            "u95_as_printed_wh_m2 mean_measured_wh_m2 sd_measured_wh_m2 median_measured_wh_m2 "
            "mean_estimated_wh_m2 sd_estimated_wh_m2 median_estimated_wh_m2",
        ),
        best_variants=table(
            "<study>/pagerank/best_variants.parquet",
            "station:text year:int64 month:int64 period:text number:int64 window_days:int64 "
            "tolerance classes:int64 damping level:int64 gpi",
        ),
        hours=table(
            "<study>/pagerank/hours.parquet",
            "station:text year:int64 time:time protocol:text period:text measured_wh_m2 ghi_wh_m2 "
            "shift_h:int64 folder:text",
        ),
        facts="<study>/pagerank/facts.json",
    log:
        "<logs>/pagerank.log",
    params:
        stage=stage_params("pagerank", scope="study"),
        settings=settings("fill.pagerank_stations", "fill.pagerank_years", "fill.replace_suspect"),
        stations=PAGERANK_STATIONS,
    resources:
        mem_mb=1500,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/pagerank.py"


rule plot_pagerank:
    input:
        rules.pagerank.output,
    output:
        protocols=figure("<study>/pagerank/protocols"),
        stations=[
            path
            for station in PAGERANK_STATIONS
            for part in ("skies", "02", "04", "06", "08", "10", "12")
            for path in figure(f"<study>/pagerank/{station}_{part}")
        ],
        summary="<study>/pagerank/stage.json",
    log:
        "<logs>/plot_pagerank.log",
    params:
        code=wording_version("pagerank"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
