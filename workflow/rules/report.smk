rule station_page:
    """A station's page of the report, with copies of its figures and its tables as CSV."""
    input:
        summaries=lambda wildcards: summaries_of(wildcards.station),
        shown=lambda wildcards: stage_files(wildcards.station),
    output:
        folder=directory("<report>/stations/{station}"),
    log:
        "<logs>/{station}/station_page.log",
    params:
        entry=lambda wildcards: STAGES.outline_entry(wildcards.station),
        title=lambda wildcards: STUDY.config.title,
        figure_formats=FIGURE_FORMATS,
        code=page_version("station_page"),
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
        summaries=lambda wildcards: summaries_of(None),
        shown=lambda wildcards: stage_files(None),
        stations=[f"<report>/stations/{station}" for station in STUDY.stations],
    output:
        page="<report>/index.html",
        folder=directory("<report>/study"),
    log:
        "<logs>/study_page.log",
    params:
        title=lambda wildcards: STUDY.config.title,
        figure_formats=FIGURE_FORMATS,
        code=page_version("study_page"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/study_page.py"
