rule clean:
    """Read a station's files onto a regular grid."""
    input:
        files=user_files(record_files),
        reply=reply_for_record,
        retry=retry("clean"),
    output:
        record=table("<station>/clean/record.parquet", "ghi_wh_m2"),
        reading=table(
            "<station>/clean/reading.parquet",
            "item:text value:text basis:text files:int64",
        ),
        coverage=table(
            "<station>/clean/coverage.parquet",
            "start:date end:date variable:text coverage_pct",
        ),
        facts="<station>/clean/facts.json",
    log:
        "<logs>/{station}/clean.log",
    params:
        stage=stage_params("clean", scope="record", essential=True),
        files=user_files_params(record_files),
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/clean.py"


rule plot_clean:
    input:
        rules.clean.output,
    output:
        coverage=figure("<station>/clean/coverage"),
        summary="<station>/clean/stage.json",
    log:
        "<logs>/{station}/plot_clean.log",
    params:
        code=wording_version("clean"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
