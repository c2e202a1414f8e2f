TWO_STATE_DAYS = "year:int64 month:int64 day:int64 kt ghi_wh_m2 good_day:bool beam_wh_m2 dhi_wh_m2"
TWO_STATE_SEASONS = "season:text alpha delta bad_share_limit bad_share_simulated"
TWO_STATE_MONTHS = (
    "month:int64 beam_input_kwh_m2 beam_simulated_kwh_m2 ghi_input_kwh_m2 ghi_simulated_kwh_m2"
)
TWO_STATE_PERSISTENCE = (
    "series:text mean_kt sd_kt r1 bad_share mean_bad_spell_days long_bad_spell_share"
)
TWO_STATE_HISTOGRAMS = "series:text quarter:text kt_from kt_to share"
TWO_STATE_SPELLS = "series:text length_days:int64 share"


rule two_state:
    """Simulate good and bad days with their weather (Carvalho and Maciel)."""
    input:
        validated=if_planned(*VALIDATED),
        daily=if_planned("aggregate/daily.parquet"),
        adapted=if_planned(*ADAPTED),
        retry=retry("two_state"),
    output:
        days=table("<station>/two_state/days.parquet", TWO_STATE_DAYS),
        seasons=table("<station>/two_state/seasons.parquet", TWO_STATE_SEASONS, gathered=True),
        months=table("<station>/two_state/months.parquet", TWO_STATE_MONTHS),
        persistence=table(
            "<station>/two_state/persistence.parquet",
            TWO_STATE_PERSISTENCE,
            gathered=True,
        ),
        histograms=table("<station>/two_state/histograms.parquet", TWO_STATE_HISTOGRAMS),
        spells=table("<station>/two_state/spells.parquet", TWO_STATE_SPELLS),
        model="<station>/two_state/two-state.json",
        facts="<station>/two_state/facts.json",
    log:
        "<logs>/{station}/two_state.log",
    params:
        stage=stage_params("two_state", scope="station"),
        settings=settings("two_state", "generate.options", "quality"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/two_state.py"


rule plot_two_state:
    input:
        rules.two_state.output,
    output:
        overview=figure("<station>/two_state/overview"),
        summary="<station>/two_state/stage.json",
    log:
        "<logs>/{station}/plot_two_state.log",
    params:
        code=wording_version("two_state"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
