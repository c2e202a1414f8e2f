GATHERED = {name: stage.gathered for name, stage in STAGES.items() if stage.scope != "study"}
# Such as size_design, from each station's size/design.parquet.
JOINED = {
    f"{stage}_{name}": f"{stage}/{name}.parquet"
    for stage, names in GATHERED.items()
    for name in names
    if stage not in config["skip"]
}


rule overview:
    """Set all stations side by side, and list what was left out and why."""
    input:
        summaries=at_stations(STUDY.stations, *(f"{stage}/stage.json" for stage in GATHERED)),
        **{name: at_stations(STUDY.stations, table) for name, table in JOINED.items()},
    output:
        stations=WHOLE_STUDY / "overview/stations.parquet",
        stages=WHOLE_STUDY / "overview/stages.parquet",
        joined=[WHOLE_STUDY / f"overview/{name}.parquet" for name in JOINED],
        summary=WHOLE_STUDY / "overview/stage.json",
    log:
        LOGS / "overview.log",
    params:
        outline=lambda wildcards: STUDY.outline(),
        seed=config["seed"],
        code=code_version("overview"),
    resources:
        mem_mb=1500,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/overview.py"
