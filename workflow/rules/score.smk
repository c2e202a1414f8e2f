RANKING = (
    "protocol:text rank:int64 method:text times_noise lead lead_margin measures:int64 "
    "measures_won:int64"
)


rule score:
    """Score every daily generator against the station's record."""
    input:
        daily="<station>/aggregate/daily.parquet",
        arma=arma_to_score,
        retry=retry("score"),
    output:
        errors=table(
            "<station>/score/errors.parquet",
            "protocol:text method:text ks r1_error monthly_spread_pct yearly_spread_pct "
            "array_3d_pct array_8d_pct mean_spell_pct longest_spell_pct worst_3d_pct worst_7d_pct "
            "worst_30d_pct times_noise",
            gathered=True,
        ),
        values=table(
            "<station>/score/values.parquet",
            "protocol:text method:text r1 monthly_sd yearly_sd array_3d_wp array_8d_wp "
            "mean_spell_days longest_spell_days worst_3d_wh_m2 worst_7d_wh_m2 worst_30d_wh_m2",
        ),
        ranking=table("<station>/score/ranking.parquet", RANKING, gathered=True),
        facts="<station>/score/facts.json",
    log:
        "<logs>/{station}/score.log",
    params:
        stage=stage_params("score", scope="record"),
        settings=settings("scoreboard"),
        models=model_settings,
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/score.py"


rule plot_score:
    input:
        rules.score.output,
    output:
        ranking=figure("<station>/score/ranking"),
        errors=figure("<station>/score/errors"),
        summary="<station>/score/stage.json",
    log:
        "<logs>/{station}/plot_score.log",
    params:
        code=wording_version("score"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
