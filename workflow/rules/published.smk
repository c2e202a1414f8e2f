rule published:
    """Rebuild the published numbers of the five works, and compare them with the print."""
    input:
        retry=retry("published"),
    output:
        counts=table(
            "<study>/published/counts.parquet",
            "work:text table:text reproduced:int64 differs:int64 needs_data:int64 "
            "print_reproduced:int64 print_differs:int64 unexplained:int64 "
            "method_reproduced:int64 method_differs:int64 wide_reproduced:int64 wide_differs:int64 "
            "arithmetic_reproduced:int64 arithmetic_differs:int64",
        ),
        comparison=table(
            "<study>/published/comparison.parquet",
            "work:text table:text cell:text published ours tolerance status:text reason:text "
            "evidence:text check:text",
        ),
        facts="<study>/published/facts.json",
    log:
        "<logs>/published.log",
    params:
        stage=stage_params("published", scope="study"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/published.py"


rule plot_published:
    input:
        rules.published.output,
    output:
        statuses=figure("<study>/published/statuses"),
        summary="<study>/published/stage.json",
    log:
        "<logs>/plot_published.log",
    params:
        code=wording_version("published"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
