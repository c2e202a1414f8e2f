rule station_page:
    """A station's page of the report."""
    input:
        stages=station_stage(*(stage.name for stage in STATION_STAGES)),
    output:
        folder=directory(REPORT / "stations" / "{station}"),
    log:
        station_log("station_page"),
    params:
        job=job_params("station_page"),
        entry=lambda wildcards: json.dumps(STUDY.outline_entry(wildcards.station)),
        title=lambda wildcards: STUDY.config.title,
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENVIRONMENT
    script:
        "../scripts/station_page.py"


rule study_page:
    """The report's first page."""
    input:
        overview=study_stage("overview"),
        stages=[study_stage(stage.name) for stage in STUDY_STAGES if stage.name != "overview"],
        pages=[REPORT / "stations" / station for station in STUDY.stations],
    output:
        page=REPORT / "index.html",
        folder=directory(REPORT / "study"),
    log:
        study_log("study_page"),
    params:
        job=job_params("study_page"),
        outline=lambda wildcards: json.dumps(STUDY.outline()),
        title=lambda wildcards: STUDY.config.title,
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/study_page.py"
