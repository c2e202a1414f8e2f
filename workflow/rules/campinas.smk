rule campinas:
    """Run the two-state generator as published, on Carvalho and Maciel's own inputs."""
    input:
        retry=retry("campinas"),
    output:
        days=table("<study>/campinas/days.parquet", TWO_STATE_DAYS),
        seasons=table("<study>/campinas/seasons.parquet", TWO_STATE_SEASONS),
        months=table("<study>/campinas/months.parquet", TWO_STATE_MONTHS),
        persistence=table("<study>/campinas/persistence.parquet", TWO_STATE_PERSISTENCE),
        histograms=table("<study>/campinas/histograms.parquet", TWO_STATE_HISTOGRAMS),
        spells=table("<study>/campinas/spells.parquet", TWO_STATE_SPELLS),
        convergence=table(
            "<study>/campinas/convergence.parquet",
            "years:int64 bad_share_deviation beam_deviation_pct",
        ),
        model="<study>/campinas/two-state.json",
        facts="<study>/campinas/facts.json",
    log:
        "<logs>/campinas.log",
    params:
        stage=stage_params("campinas", scope="study"),
        settings=settings("two_state.years"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/campinas.py"


rule plot_campinas:
    input:
        rules.campinas.output,
    output:
        overview=figure("<study>/campinas/overview"),
        summary="<study>/campinas/stage.json",
    log:
        "<logs>/plot_campinas.log",
    params:
        code=wording_version("campinas"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
