rule published:
    """Rebuild the published numbers of the five works, and compare them with the print."""
    output:
        counts=WHOLE_STUDY / "published/counts.parquet",
        comparison=WHOLE_STUDY / "published/comparison.parquet",
        summary=WHOLE_STUDY / "published/stage.json",
    log:
        LOGS / "published.log",
    params:
        seed=config["seed"],
        code=code_version("published"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/published.py"
