rule campinas:
    """Run the two-state generator as published, on Carvalho and Maciel's own inputs."""
    output:
        days=WHOLE_STUDY / "campinas/days.parquet",
        seasons=WHOLE_STUDY / "campinas/seasons.parquet",
        months=WHOLE_STUDY / "campinas/months.parquet",
        persistence=WHOLE_STUDY / "campinas/persistence.parquet",
        histograms=WHOLE_STUDY / "campinas/histograms.parquet",
        spells=WHOLE_STUDY / "campinas/spells.parquet",
        convergence=WHOLE_STUDY / "campinas/convergence.parquet",
        model=WHOLE_STUDY / "campinas/two-state.json",
        summary=WHOLE_STUDY / "campinas/stage.json",
    log:
        LOGS / "campinas.log",
    params:
        settings=config["two_state"],
        seed=config["seed"],
        code=code_version("campinas"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/campinas.py"
