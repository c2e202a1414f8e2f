rule hourly:
    """Make a synthetic year of hours and its weather files; score the hourly methods."""
    input:
        means="<station>/generate/means.parquet",
        models=of_each_method("json"),
        validated=if_planned(*VALIDATED),
        retry=retry("hourly"),
    output:
        hours=table(
            "<station>/hourly/hours.parquet",
            "time:time month:int64 day:int64 hour:int64 kt ghi_wh_m2 dni_wh_m2 dhi_wh_m2 h0_wh_m2 "
            "temp_air_c wind_speed_m_s humidity_pct",
        ),
        scores=table(
            "<station>/hourly/scores.parquet",
            "method:text days:int64 ksi ramp_ksi mean_ramp r1 r1_within_day",
            gathered=True,
        ),
        densities=table(
            "<station>/hourly/densities.parquet",
            "method:text quantity:text value density",
        ),
        correlogram=table("<station>/hourly/correlogram.parquet", "method:text lag_h:int64 r"),
        epw="<station>/hourly/weather.epw",
        sam="<station>/hourly/weather_sam.csv",
        facts="<station>/hourly/facts.json",
    log:
        "<logs>/{station}/hourly.log",
    params:
        stage=stage_params("hourly", scope="station"),
        settings=settings("hourly", "quality"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/hourly.py"


rule plot_hourly:
    input:
        rules.hourly.output,
    output:
        year=figure("<station>/hourly/year"),
        scores=figure("<station>/hourly/scores"),
        summary="<station>/hourly/stage.json",
    log:
        "<logs>/{station}/plot_hourly.log",
    params:
        code=wording_version("hourly"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
