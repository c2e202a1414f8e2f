rule two_state:
    """Simulate good and bad days with their weather (Carvalho and Maciel)."""
    input:
        validated=if_planned(*VALIDATED),
        daily=if_planned("aggregate/daily.parquet"),
        adapted=if_planned(*ADAPTED),
    output:
        days=STATION / "two_state/days.parquet",
        seasons=STATION / "two_state/seasons.parquet",
        months=STATION / "two_state/months.parquet",
        persistence=STATION / "two_state/persistence.parquet",
        histograms=STATION / "two_state/histograms.parquet",
        spells=STATION / "two_state/spells.parquet",
        model=STATION / "two_state/two-state.json",
        summary=STATION / "two_state/stage.json",
    log:
        LOGS / "{station}/two_state.log",
    params:
        settings=config["two_state"],
        station=station_row,
        seed=config["seed"],
        code=code_version("two_state"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/two_state.py"
