TRIALS = "input:text trial:int64 array_3d_pct array_8d_pct factor_3d factor_8d years_below_p90_pct"


rule accuracy:
    """Compare the generators and the kinds of input on a record; see config/accuracy/."""
    input:
        daily="<station>/aggregate/daily.parquet",
        retry=retry("accuracy"),
    output:
        generators=table(
            "<station>/accuracy/generators.parquet",
            "method:text ks r1_error monthly_spread_pct array_3d_pct array_8d_pct",
        ),
        inputs=table("<station>/accuracy/inputs.parquet", TRIALS),
        facts="<station>/accuracy/facts.json",
    log:
        "<logs>/{station}/accuracy.log",
    params:
        stage=stage_params("accuracy", scope="record", on_request=True),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/accuracy.py"


rule plot_accuracy:
    input:
        rules.accuracy.output,
    output:
        summary="<station>/accuracy/stage.json",
    log:
        "<logs>/{station}/plot_accuracy.log",
    params:
        code=wording_version("accuracy"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
