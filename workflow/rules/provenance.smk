rule provenance:
    """Record how the study was built. `heliosynth check` tells by it whether a build is current."""
    input:
        lambda wildcards: [
            str(STAGES.folder(stage, station) / "facts.json")
            for station in (*STUDY.stations, None)
            for stage in STAGES.planned(station)
        ],
    output:
        record="<provenance>/build.json",
        config="<provenance>/config.yaml",
        sheet=f"<provenance>/stations{STUDY.sheet.suffix}",
    log:
        "<logs>/provenance.log",
    params:
        build=lambda wildcards: planned_build(STAGES),
        sheet=lambda wildcards: str(STUDY.sheet),
        code=code_version("provenance"),
    # The commit and the versions are those that the user sees.
    localrule: True
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENVIRONMENT
    script:
        "../scripts/provenance.py"
