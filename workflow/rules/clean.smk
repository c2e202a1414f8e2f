rule clean:
    """Read a station's files onto a regular grid."""
    input:
        # Their dates tell nothing; `contents` notices a change.
        files=lambda wildcards: ancient(record_files(wildcards)),
        reply=reply_for_record,
    output:
        record=STATION / "clean/record.parquet",
        reading=STATION / "clean/reading.parquet",
        coverage=STATION / "clean/coverage.parquet",
        summary=STATION / "clean/stage.json",
    log:
        LOGS / "{station}/clean.log",
    params:
        contents=lambda wildcards: contents_version(record_files(wildcards)),
        station=station_row,
        seed=config["seed"],
        code=code_version("clean"),
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/clean.py"
