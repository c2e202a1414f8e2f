VALIDATED_DAYS = "date:date ghi_wh_m2 code:int64 suspect:text raw_ghi_wh_m2 h0_wh_m2 flag:text"
EVENTS = (
    "kind:text cause:text start:date end:date days:int64 size_pct offset_minutes confidence:text "
    "status:text sentence:text"
)


rule validate:
    """Apply the BSRN tests, and look for faults of the sensors and the clock."""
    input:
        record="<station>/clean/record.parquet",
        neighbours=at_neighbours("clean/record.parquet"),
        retry=retry("validate"),
    output:
        hourly=table(
            "<station>/validate/hourly.parquet",
            "time:time ghi_wh_m2 code:int64 suspect:text raw_ghi_wh_m2 h0_wh_m2 clear_sky_wh_m2 "
            "flag:text clock_ahead_minutes",
        ),
        daily=table("<station>/validate/daily.parquet", VALIDATED_DAYS),
        monthly=table("<station>/validate/monthly.parquet", VALIDATED_DAYS),
        events=table("<station>/validate/events.parquet", EVENTS, gathered=True),
        tests=table(
            "<station>/validate/tests.parquet",
            "test:text tested:int64 failed:int64 failed_pct not_run:text",
            gathered=True,
        ),
        flags=table("<station>/validate/flags.parquet", "ghi_w_m2"),
        inventory=table(
            "<station>/validate/inventory.parquet",
            "days:int64 night:int64 daytime:int64 missing:int64 impossible:int64 rare:int64 "
            "good:int64 suspect:int64 missing_pct impossible_pct rare_pct good_pct suspect_pct",
            gathered=True,
        ),
        inventory_by_year=table(
            "<station>/validate/inventory_by_year.parquet",
            "year:int32 days:int64 night:int64 daytime:int64 missing:int64 impossible:int64 "
            "rare:int64 good:int64 suspect:int64 missing_pct impossible_pct rare_pct good_pct "
            "suspect_pct",
        ),
        evidence=table(
            "<station>/validate/evidence.parquet",
            "date:date day_index day_fitted_index day_sound_index",
        ),
        facts="<station>/validate/facts.json",
    log:
        "<logs>/{station}/validate.log",
    params:
        stage=stage_params("validate", scope="record", essential=True),
        settings=settings("quality"),
        named_neighbours=names_neighbours,
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/validate.py"


rule plot_validate:
    input:
        rules.validate.output,
    output:
        codes=figure("<station>/validate/codes"),
        health=figure("<station>/validate/health"),
        components=figure("<station>/validate/components"),
        closure=figure("<station>/validate/closure"),
        k_indices=figure("<station>/validate/k_indices"),
        summary="<station>/validate/stage.json",
    log:
        "<logs>/{station}/plot_validate.log",
    params:
        code=wording_version("validate"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
