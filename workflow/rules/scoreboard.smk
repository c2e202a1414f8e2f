rule scoreboard:
    """Average the generators' scores over the stations."""
    input:
        daily=at_stations(STUDY.stations, "aggregate/daily.parquet"),
        errors=at_stations(STUDY.stations, "score/errors.parquet"),
        retry=retry("scoreboard"),
    output:
        scoreboard=table(
            "<study>/scoreboard/scoreboard.parquet",
            "protocol:text method:text stations:int64 ks r1_error monthly_spread_pct "
            "yearly_spread_pct array_3d_pct array_8d_pct mean_spell_pct longest_spell_pct "
            "worst_3d_pct worst_7d_pct worst_30d_pct times_noise",
        ),
        bias=table(
            "<study>/scoreboard/bias.parquet",
            "protocol:text method:text stations:int64 ks r1_error monthly_spread_pct "
            "yearly_spread_pct array_3d_pct array_8d_pct mean_spell_pct longest_spell_pct "
            "worst_3d_pct worst_7d_pct worst_30d_pct",
        ),
        errors=table(
            "<study>/scoreboard/errors.parquet",
            "station:text protocol:text method:text ks r1_error monthly_spread_pct "
            "yearly_spread_pct array_3d_pct array_8d_pct mean_spell_pct longest_spell_pct "
            "worst_3d_pct worst_7d_pct worst_30d_pct",
        ),
        ranking=table("<study>/scoreboard/ranking.parquet", RANKING),
        facts="<study>/scoreboard/facts.json",
    log:
        "<logs>/scoreboard.log",
    params:
        stage=stage_params("scoreboard", scope="study"),
        settings=settings("scoreboard"),
        models=model_settings,
        own_models=stations_with_own_models,
    resources:
        mem_mb=1000,
        runtime=60,
    conda:
        ENVIRONMENT
    script:
        "../scripts/scoreboard.py"


rule plot_scoreboard:
    input:
        rules.scoreboard.output,
    output:
        ranking=figure("<study>/scoreboard/ranking"),
        scoreboard=figure("<study>/scoreboard/scoreboard"),
        sizing=figure("<study>/scoreboard/sizing"),
        summary="<study>/scoreboard/stage.json",
    log:
        "<logs>/plot_scoreboard.log",
    params:
        code=wording_version("scoreboard"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
