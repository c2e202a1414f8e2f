rule works:
    """Compute what the five works' tables and figures need beyond the other stages."""
    input:
        stages=lambda wildcards: [
            path for work in WORK_STAGES for path in work_inputs(STAGES, work)
        ],
        retry=retry("works"),
    output:
        stations=table(
            "<study>/works/stations.parquet",
            "work:text station:text place:text chosen_by:text refused:text",
        ),
        data=directory("<study>/works/data"),
        facts="<study>/works/facts.json",
    log:
        "<logs>/works.log",
    params:
        stage=stage_params("works", scope="study", skipped_with="published"),
        plans=lambda wildcards: [work_plan(STAGES, work) for work in WORK_STAGES],
    resources:
        mem_mb=1500,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/works.py"


rule plot_work_items:
    """Draw the figures and lay out the tables of one work."""
    input:
        computed=rules.works.output,
        stages=lambda wildcards: work_inputs(STAGES, wildcards.work, with_figures=True),
    output:
        folder=directory("<study>/works/{work}"),
    log:
        "<logs>/plot_work_items_{work}.log",
    wildcard_constraints:
        work="|".join(WORK_STAGES),
    params:
        plan=lambda wildcards: work_plan(STAGES, wildcards.work),
        figure_formats=FIGURE_FORMATS,
        figures=FIGURE_SETTINGS,
        fonts=lambda wildcards: installed_fonts(),
        code=items_version("plot_work_items"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot_work_items.py"


rule plot_works:
    """List every table and figure of the five works."""
    input:
        computed=rules.works.output,
        folders=[f"<study>/works/{work}" for work in WORK_STAGES],
    output:
        table="<study>/works/index.parquet",
        summary="<study>/works/stage.json",
    log:
        "<logs>/plot_works.log",
    params:
        code=items_version("plot_works"),
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot_works.py"


rule work_pages:
    """A page of the report for each work, with copies of its figures and downloads."""
    input:
        folders=[f"<study>/works/{work}" for work in WORK_STAGES],
        summary=rules.plot_works.output.summary,
        # So this rule, as a target, stands for all that belongs to the five works.
        table=rules.plot_works.output.table,
    output:
        folder=directory("<report>/works"),
    log:
        "<logs>/work_pages.log",
    params:
        title=lambda wildcards: STUDY.config.title,
        code=page_version("work_pages"),
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENVIRONMENT
    script:
        "../scripts/work_pages.py"
