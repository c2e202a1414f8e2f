rule box_jenkins:
    """Map daily Kt to a normal variable, and identify its ARMA model."""
    input:
        daily="<station>/aggregate/daily.parquet",
        adapted=if_planned("adapt/daily.parquet"),
        retry=retry("box_jenkins"),
    output:
        chi=table("<station>/box_jenkins/chi.parquet", "date:date kt analytic empirical residual"),
        mapping=table(
            "<station>/box_jenkins/mapping.parquet",
            "series:text mean sd skewness excess_kurtosis r1 r2",
            gathered=True,
        ),
        correlograms=table(
            "<station>/box_jenkins/correlograms.parquet",
            "series:text lag_days:int64 acf pacf limit",
        ),
        orders=table(
            "<station>/box_jenkins/orders.parquet",
            "model:text p:int64 q:int64 log_likelihood aic bic noise_variance ljung_box "
            "ljung_box_p jarque_bera jarque_bera_p residual_skewness residual_excess_kurtosis "
            "converged:bool chosen:bool largest_ar_root largest_ma_root root_limit root_distance "
            "set_aside:text",
            gathered=True,
        ),
        estimates=table(
            "<station>/box_jenkins/estimates.parquet",
            "model:text term:text estimate standard_error robust_standard_error",
            gathered=True,
        ),
        roots=table(
            "<station>/box_jenkins/roots.parquet",
            "model:text part:text real imaginary modulus",
        ),
        stationarity=table(
            "<station>/box_jenkins/stationarity.parquet",
            "test:text null_hypothesis:text statistic critical_value p_value p_bound:text "
            "rejected:bool lags:int64 values:int64 gaps:int64",
            gathered=True,
        ),
        facts="<station>/box_jenkins/facts.json",
    log:
        "<logs>/{station}/box_jenkins.log",
    params:
        stage=stage_params("box_jenkins", scope="record"),
        settings=settings("box_jenkins"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/box_jenkins.py"


rule plot_box_jenkins:
    input:
        rules.box_jenkins.output,
    output:
        identification=figure("<station>/box_jenkins/identification"),
        roots=figure("<station>/box_jenkins/roots"),
        summary="<station>/box_jenkins/stage.json",
    log:
        "<logs>/{station}/plot_box_jenkins.log",
    params:
        code=wording_version("box_jenkins"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
