# Include this file after all stages of a station.
STATION_STAGES = list(STAGES.declared)
JOINED = [
    (stage, name)
    for stage in STATION_STAGES
    for name in STAGES.declared[stage].gathered
    if not STAGES.is_skipped(stage)
]


rule overview:
    """Set all stations side by side, and list what was left out and why."""
    input:
        facts=at_stations(STUDY.stations, *(f"{stage}/facts.json" for stage in STATION_STAGES)),
        **{
            f"{stage}_{name}": at_stations(STUDY.stations, f"{stage}/{name}.parquet")
            for stage, name in JOINED
        },
        retry=retry("overview"),
    output:
        stations=table("<study>/overview/stations.parquet", "station:text name:text"),
        stages=table(
            "<study>/overview/stages.parquet",
            "station:text stage:text part:text status:text reason:text",
        ),
        joined=[
            table(
                f"<study>/overview/{stage}_{name}.parquet",
                f"station:text {STAGES.declared[stage].columns[name]}",
            )
            for stage, name in JOINED
        ],
        facts="<study>/overview/facts.json",
    log:
        "<logs>/overview.log",
    params:
        stage=stage_params("overview", scope="study", essential=True),
        outline=lambda wildcards: [STAGES.outline_entry(station) for station in STUDY.stations],
        stages=STATION_STAGES,
    resources:
        mem_mb=1500,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/overview.py"


rule plot_overview:
    input:
        rules.overview.output,
    output:
        monthly_kt=figure("<study>/overview/monthly_kt"),
        summary="<study>/overview/stage.json",
    log:
        "<logs>/plot_overview.log",
    params:
        code=wording_version("overview", *STATION_STAGES),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
