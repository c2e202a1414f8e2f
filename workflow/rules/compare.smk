rule compare:
    """Set the synthetic days beside the measured ones (Macagnan, section 5.4)."""
    input:
        means="<station>/generate/means.parquet",
        series=of_each_method("parquet"),
        daily=if_planned("aggregate/daily.parquet"),
        retry=retry("compare"),
    output:
        statistics=table(
            "<station>/compare/statistics.parquet",
            "series:text mean median sd q1 q3 quartile_deviation skewness excess_kurtosis min max "
            "days:int64 r1 r2 against:text ks ks_p ks_p_effective",
            gathered=True,
        ),
        gumbel=table(
            "<station>/compare/gumbel.parquet",
            "series:text location location_low location_high scale scale_low scale_high ks "
            "ks_root_n location_overlaps:bool scale_overlaps:bool years location_bootstrap_low "
            "location_bootstrap_high location_overlaps_independent:bool scale_bootstrap_low "
            "scale_bootstrap_high scale_overlaps_independent:bool",
            gathered=True,
        ),
        gumbel_curve=table("<station>/compare/gumbel_curve.parquet", "kt density share_below"),
        monthly_means=table(
            "<station>/compare/monthly_means.parquet",
            "series:text month:int64 kt input_kt error_pct",
        ),
        polygons=table("<station>/compare/polygons.parquet", "series:text kt days:int64 density"),
        facts="<station>/compare/facts.json",
    log:
        "<logs>/{station}/compare.log",
    params:
        stage=stage_params("compare", scope="station"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/compare.py"


rule plot_compare:
    input:
        rules.compare.output,
    output:
        polygons=figure("<station>/compare/polygons"),
        intervals=figure("<station>/compare/intervals"),
        summary="<station>/compare/stage.json",
    log:
        "<logs>/{station}/plot_compare.log",
    params:
        code=wording_version("compare"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
