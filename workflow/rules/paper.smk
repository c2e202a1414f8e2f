"""The target `paper`. Its vector files take long to draw, so only a request builds them."""


rule station_for_paper:
    """A station's tables as LaTeX and CSV, and its figures as PDF, SVG and PNG."""
    input:
        summaries=lambda wildcards: summaries_of(wildcards.station),
        shown=lambda wildcards: stage_files(wildcards.station),
    output:
        folder=directory("<paper>/stations/{station}"),
    log:
        "<logs>/{station}/station_for_paper.log",
    params:
        figures=FIGURE_SETTINGS,
        code=page_version("paper"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/paper.py"


rule study_for_paper:
    """The same for the tables and figures of the whole study."""
    input:
        summaries=lambda wildcards: summaries_of(None),
        shown=lambda wildcards: stage_files(None),
    output:
        folder=directory("<paper>/study"),
    log:
        "<logs>/study_for_paper.log",
    params:
        figures=FIGURE_SETTINGS,
        code=page_version("paper"),
    resources:
        mem_mb=1500,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/paper.py"


rule work_for_paper:
    """The same for one of the five works."""
    input:
        built="<study>/works/{work}",
    output:
        folder=directory("<paper>/works/{work}"),
    log:
        "<logs>/work_for_paper_{work}.log",
    wildcard_constraints:
        work="|".join(WORK_STAGES),
    params:
        plan=lambda wildcards: work_plan(STAGES, wildcards.work),
        figures=FIGURE_SETTINGS,
        code=page_version("work_for_paper"),
    resources:
        mem_mb=1500,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/work_for_paper.py"


rule paper:
    """Every table and figure, ready for a paper."""
    input:
        [f"<paper>/stations/{station}" for station in STUDY.stations],
        "<paper>/study",
        lambda wildcards: [
            f"<paper>/works/{work}" for work in WORK_STAGES if STAGES.is_planned("works")
        ],
