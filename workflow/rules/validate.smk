rule validate:
    """Apply the BSRN limits, and look for faults of the sensor and the clock."""
    input:
        record=STATION / "clean/record.parquet",
        neighbours=at_neighbours("clean/record.parquet"),
    output:
        hourly=STATION / "validate/hourly.parquet",
        daily=STATION / "validate/daily.parquet",
        monthly=STATION / "validate/monthly.parquet",
        events=STATION / "validate/events.parquet",
        inventory=STATION / "validate/inventory.parquet",
        inventory_by_year=STATION / "validate/inventory_by_year.parquet",
        evidence=STATION / "validate/evidence.parquet",
        summary=STATION / "validate/stage.json",
    log:
        LOGS / "{station}/validate.log",
    params:
        settings=quality_settings,
        named_neighbours=names_neighbours,
        station=station_row,
        seed=config["seed"],
        code=code_version("validate"),
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/validate.py"
