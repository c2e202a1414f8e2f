rule size:
    """Size a stand-alone PV system, and compare the generators' sizes (Macagnan, chapter 6)."""
    input:
        means="<station>/generate/means.parquet",
        models=of_each_method("json"),
        series=of_each_method("parquet"),
        daily=if_planned("aggregate/daily.parquet"),
        gap_bias=if_planned("aggregate/gap_bias.parquet", "adapt/gap_bias.parquet"),
        validated=hours_for_sizing,
        load=user_files(STUDY.load_file),
        retry=retry("size"),
    output:
        design=table(
            "<station>/size/design.parquet",
            "design:text array_wp array_low_wp array_high_wp battery_wh battery_low_wh "
            "battery_high_wh battery_days failure_days_pct energy_not_served_pct tilt_deg "
            "critical_month:int64 record_years cost azimuth_deg peak_load_month:int64 "
            "peak_load_battery_days heat_loss_pct evening_array_wp record_error_pct "
            "generator_error_pct satellite_error_pct",
            gathered=True,
        ),
        risk=table(
            "<station>/size/risk.parquet",
            "period:text mean_kwh_m2 p50_kwh_m2 p90_kwh_m2 p99_kwh_m2 weather_sd_pct "
            "record_sd_pct generator_sd_pct satellite_sd_pct",
        ),
        grid=table(
            "<station>/size/grid.parquet",
            "series:text ca cb:int64 failure_days_pct energy_not_served_pct",
        ),
        curves=table(
            "<station>/size/curves.parquet",
            "series:text llp cb ca array_wp_per_wh fitted_ca",
        ),
        fits=table("<station>/size/fits.parquet", "series:text llp a b"),
        differences=table(
            "<station>/size/differences.parquet",
            "series:text llp cb array_wp_per_wh array_difference_pct fitted_difference_pct "
            "reference:text",
            gathered=True,
        ),
        convergence=table(
            "<station>/size/convergence.parquet",
            "ca cb years:int64 failure_days_pct energy_not_served_pct",
        ),
        choices=table("<station>/size/choices.parquet", "battery_days battery_wh array_wp cost"),
        months=table(
            "<station>/size/months.parquet",
            "case:text period:text simulated_days:int64 pv_wh load_wh served_wh not_served_wh "
            "spilled_wh battery_loss_wh inverter_loss_wh stored_change_wh load_days full_days "
            "empty_days failure_days not_served_hours outages failure_days_pct "
            "energy_not_served_pct mean_outage_h yearly_longest_outage_h longest_outage_h",
        ),
        week=table(
            "<station>/size/week.parquet",
            "month:int64 day:int64 hour:int64 pv_wh load_wh not_served_wh spilled_wh "
            "state_of_charge_pct lowest_allowed_pct",
        ),
        generator=table("<station>/size/generator.parquet", "method:text years:int64"),
        facts="<station>/size/facts.json",
    log:
        "<logs>/{station}/size.log",
    params:
        stage=stage_params("size", scope="station"),
        settings=settings("sizing"),
        load=user_files_params(STUDY.load_file),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/size.py"


rule plot_size:
    input:
        rules.size.output,
    output:
        curves=figure("<station>/size/curves"),
        design=figure("<station>/size/design"),
        months=figure("<station>/size/months"),
        week=figure("<station>/size/week"),
        summary="<station>/size/stage.json",
    log:
        "<logs>/{station}/plot_size.log",
    params:
        code=wording_version("size"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
