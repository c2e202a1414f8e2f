rule station_page:
    """A station's page of the report, with copies of its figures and its tables as CSV."""
    input:
        summaries=lambda wildcards: summaries_of(wildcards.station),
        shown=lambda wildcards: files_of(wildcards.station),
    output:
        folder=directory(REPORT / "stations/{station}"),
    log:
        LOGS / "{station}/station_page.log",
    params:
        entry=lambda wildcards: STUDY.outline_entry(wildcards.station),
        title=lambda wildcards: config["title"],
        figure_formats=FIGURE_FORMATS,
        code=code_version("station_page"),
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
        summaries=summaries_of(None),
        shown=files_of(None),
        stations=[REPORT / "stations" / station for station in STUDY.stations],
    output:
        page=REPORT / "index.html",
        folder=directory(REPORT / "study"),
    log:
        LOGS / "study_page.log",
    params:
        title=lambda wildcards: config["title"],
        figure_formats=FIGURE_FORMATS,
        code=code_version("study_page"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/study_page.py"
