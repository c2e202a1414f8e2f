FONTS = installed_fonts()
# Every plotting rule gets the figure settings here, so that no stage has to name them.
for name in STAGES.declared:
    if rules.has(f"plot_{name}"):
        plotting = getattr(rules, f"plot_{name}").rule
        if "figures" not in plotting.params.keys():
            plotting.set_params(figures=FIGURE_SETTINGS, fonts=FONTS)


rule station_page:
    """A station's page of the report, with its figures and downloads."""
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
    """The report's first page, and its page on how the results were made."""
    input:
        summaries=lambda wildcards: summaries_of(None),
        shown=lambda wildcards: stage_files(None),
        stations=[f"<report>/stations/{station}" for station in STUDY.stations],
        works=lambda wildcards: ["<report>/works"] if STAGES.is_planned("works") else [],
        record="<provenance>/build.json",
    output:
        page="<report>/index.html",
        provenance="<report>/provenance.html",
        jobs="<provenance>/jobs.csv",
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
