rule box_jenkins:
    """Map daily Kt to a normal variable, and identify its ARMA model."""
    input:
        daily=STATION / "aggregate/daily.parquet",
        adapted=if_planned("adapt/daily.parquet"),
    output:
        chi=STATION / "box_jenkins/chi.parquet",
        mapping=STATION / "box_jenkins/mapping.parquet",
        correlograms=STATION / "box_jenkins/correlograms.parquet",
        orders=STATION / "box_jenkins/orders.parquet",
        estimates=STATION / "box_jenkins/estimates.parquet",
        summary=STATION / "box_jenkins/stage.json",
    log:
        LOGS / "{station}/box_jenkins.log",
    params:
        settings=config["box_jenkins"],
        station=station_row,
        seed=config["seed"],
        code=code_version("box_jenkins"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/box_jenkins.py"
