rule generate:
    """Fit each daily generator and draw its series."""
    input:
        validated=if_planned(*VALIDATED),
        daily=if_planned("aggregate/daily.parquet"),
        adapted=if_planned(*ADAPTED),
        arma=if_planned("box_jenkins/orders.parquet", "box_jenkins/estimates.parquet"),
        libraries=if_planned(*(f"markov/{name}.json" for name in (*LIBRARIES, "adaro"))),
    output:
        means=STATION / "generate/means.parquet",
        angstrom=STATION / "generate/angstrom.parquet",
        models=[STATION / f"generate/{name}.json" for name in config["generate"]["methods"]],
        series=[STATION / f"generate/{name}.parquet" for name in config["generate"]["methods"]],
        summary=STATION / "generate/stage.json",
    log:
        LOGS / "{station}/generate.log",
    params:
        settings=config["generate"],
        station=station_row,
        seed=config["seed"],
        code=code_version("generate"),
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        ENVIRONMENT
    script:
        "../scripts/generate.py"
