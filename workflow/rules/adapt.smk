rule adapt:
    """Correct a satellite's series by the station's record."""
    input:
        validated=[STATION / table for table in VALIDATED],
        satellite=lambda wildcards: ancient(STUDY.satellite_files[wildcards.station]),
        reply=if_planned("fetch_satellite/reply.json"),
    output:
        daily=STATION / "adapt/daily.parquet",
        scores=STATION / "adapt/scores.parquet",
        monthly=STATION / "adapt/monthly.parquet",
        events=STATION / "adapt/events.parquet",
        summary=STATION / "adapt/stage.json",
    log:
        LOGS / "{station}/adapt.log",
    params:
        contents=lambda wildcards: contents_version(STUDY.satellite_files[wildcards.station]),
        quality=quality_settings,
        station=station_row,
        seed=config["seed"],
        code=code_version("adapt"),
    resources:
        mem_mb=1500,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/adapt.py"
