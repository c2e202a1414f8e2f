# The shipped tolerances of `heliosynth check`. A study's pins/tolerances.yaml adds to them, and
# the last entry that matches wins. docs/pins.md gives the measured changes between processors.
# In a pattern, `?` lets STAGE/TABLE also match the overview's STAGE_TABLE.

- tables: "*"
  relative: 1.0e-6
  absolute: 1.0e-9

# People quote these tables, so a diff should show their cells.
- tables:
    - stations/*/distributions/fits.parquet
    - stations/*/fill/trial.parquet
    - study/overview/stations.parquet
    - study/overview/size_design.parquet
    - study/scoreboard/scoreboard.parquet
  whole: true

# An optimiser stops at another point when the last digits of its function change.
- tables: ["*/distributions?*", study/works/data/souza_*]
  relative: 5.0e-4
  absolute: 1.0e-6
- tables: ["*/distributions?fits.parquet", study/works/data/souza_fits.parquet]
  columns: ["parameter_*", "*_p"]
  absolute: 5.0e-4
- tables: "*/box_jenkins?*"
  relative: 1.0e-4
  absolute: 1.0e-6
- tables: ["*/box_jenkins?orders.parquet", "*/box_jenkins?estimates.parquet", "*/box_jenkins/roots.parquet"]
  relative: 1.0e-3
  absolute: 5.0e-4
# The likelihood of a model with too many terms has a ridge. Its curvature along the ridge, and so
# its standard errors, changed by up to 72 %.
- tables: "*/box_jenkins?estimates.parquet"
  rows: ["*ARMA(1,2)*", "*ARMA(2,1)*", "*ARMA(2,2)*", "*ARMA([3-9],[1-9])*", "*ARMA([1-9],[3-9])*"]
  columns: standard_error
  ignore: true
- tables: "*/box_jenkins?estimates.parquet"
  rows: [mean, sd, max, order]
  columns: standard_error
  ignore: true

# The generator graham-arma takes the fitted ARMA model, and these tables hold its results.
- tables:
    - "*/generate/graham-arma.*"
    - "*/compare[/_]*"
    - "*/score[/_]*"
    - study/scoreboard
    - study/works/data/macagnan_*
  relative: 2.0e-5
  absolute: 1.0e-7
- tables: "*"
  rows: "*graham-arma*"
  relative: 1.0e-4
  absolute: 1.0e-5

# The filler `learned` trains neural networks, which amplify rounding errors.
- tables: ["*/fill/daily.parquet", "*/fill/filled.parquet", "*/fill/facts.json"]
  relative: 2.0e-3
- tables: ["*/fill/trial_values.parquet", "*/fill?trial.parquet"]
  rows: [mean, sd, min, max, order]
  relative: 1.0e-2
- tables: "*/fill/trial_values.parquet"
  rows: [mean, sd]
  relative: 2.0e-3
- tables: "*/fill?trial.parquet"
  rows: "*method=learned*"
  relative: 2.0e-2
- tables: "*/fill?trial.parquet"
  rows: "*method=learned*"
  columns: [bias_pct, t_statistic]
  absolute: 0.1
- tables: "*/fill?trial.parquet"
  rows: "*method=learned*"
  columns: mbe_wh_m2
  absolute: 0.5
# This index scales every method's indicators by the best and the worst.
- tables: "*/fill?trial.parquet"
  columns: gpi
  absolute: 0.1

# A count is exact, however wide its column's tolerance is.
- tables: "*"
  rows: [count, number of rows]
  relative: 0
  absolute: 0
