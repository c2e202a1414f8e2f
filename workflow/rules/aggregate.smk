# The columns of the test of missing days, which the adapt stage also makes.
GAP_BIAS = (
    "reference:text missing_days:int64 covered_days:int64 correlation missing_kt measured_kt "
    "p_value kt_bias_pct verdict:text"
)


rule aggregate:
    """Total the local days and describe their clearness (Macagnan, chapter 2)."""
    input:
        validated=[f"<station>/{name}" for name in VALIDATED],
        filled=filled_days,
        neighbours=at_neighbours(*VALIDATED),
        retry=retry("aggregate"),
    output:
        daily=table(
            "<station>/aggregate/daily.parquet",
            "date:date ghi_wh_m2 kt h0_wh_m2 suspect:text flag:text",
        ),
        monthly=table(
            "<station>/aggregate/monthly.parquet",
            "date:date year:int64 month:int64 usable_days:int64 ghi_wh_m2 kt h0_wh_m2",
        ),
        long_term=table(
            "<station>/aggregate/long_term.parquet",
            "month:int64 kt ghi_wh_m2 kt_sd_across_months usable_days:int64",
            gathered=True,
        ),
        description=table(
            "<station>/aggregate/description.parquet",
            "mean median sd q1 q3 quartile_deviation skewness excess_kurtosis min max days:int64 "
            "r1 r2",
            gathered=True,
        ),
        normality=table(
            "<station>/aggregate/normality.parquet",
            "days:int64 ks ks_critical normal:bool",
            gathered=True,
        ),
        histogram=table("<station>/aggregate/histogram.parquet", "kt days:int64 density"),
        cumulative=table(
            "<station>/aggregate/cumulative.parquet",
            "nominal_kt kt measured hollands_huget bendt",
        ),
        theories=table(
            "<station>/aggregate/theories.parquet",
            "nominal_kt half_width mean_kt days:int64 ks_hollands_huget ks_bendt",
            gathered=True,
        ),
        gap_bias=table("<station>/aggregate/gap_bias.parquet", GAP_BIAS, gathered=True),
        facts="<station>/aggregate/facts.json",
    log:
        "<logs>/{station}/aggregate.log",
    params:
        stage=stage_params("aggregate", scope="record", essential=True),
        settings=settings("quality"),
        named_neighbours=names_neighbours,
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/aggregate.py"


rule plot_aggregate:
    input:
        rules.aggregate.output,
    output:
        series=figure("<station>/aggregate/series"),
        distribution=figure("<station>/aggregate/distribution"),
        summary="<station>/aggregate/stage.json",
    log:
        "<logs>/{station}/plot_aggregate.log",
    params:
        code=wording_version("aggregate"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
