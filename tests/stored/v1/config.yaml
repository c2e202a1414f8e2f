# Every key of format version 1.
format_version: 1
title: Solar-resource study
stations: stations.tsv
results: results
seed: 7
skip: []
figure_formats: [png]
neighbours: {within_km: 200.0, count: 5}
inmet: {archive_folder: data/inmet, url: 'https://portal.inmet.gov.br/uploads/dadoshistoricos/{year}.zip',
  timeout_s: 30.0, retries: 3}
quality:
  check_health: true
  correct: false
  overrules:
  - {station: roof, start: '1990-01-01', end: '1990-03-31', verdict: suspect}
  max_missing_share: 0.03
  min_days_per_month: 20
fill:
  method: learned
  draws: 0
  replace_suspect: false
  use_for_fitting: false
  pagerank_stations: []
  pagerank_years: {}
distributions: {resamples: 199, rank_by: ks, min_irradiance_w_m2: 10.0}
box_jenkins: {mapping: analytic, max_ar_order: 2, max_ma_order: 2, criterion: bic, lags: 20}
markov: {edges_from: daily, order: 1}
generate:
  methods: [persistent, graham, graham-fixed, graham-arma, gumbel, mtm1, mtm2, mtm3, mtm4, mtm5, markov,
    markov-equal20, markov-fixed10, markov-fixed20, adaro]
  years: 100
  placement: interpolated
scoreboard:
  methods: [persistent, graham, graham-fixed, graham-arma, gumbel, aguiar, mtm1, mtm2, mtm4, mtm5, markov,
    markov-equal20, markov-fixed10, markov-fixed20, adaro, two-state]
  years: 400
two_state: {years: 100, rain_rule: bad-days}
hourly: {method: quantile}
sizing: {load_wh: 750.0, battery_days: null, llp: 0.01, criterion: days, tilt_deg: null, albedo: 0.2,
  anisotropy: hay, depth_of_discharge: 0.8, array_efficiency: 0.85, battery_efficiency: 0.9, inverter_efficiency: 1.0,
  price_per_wp: null, price_per_wh: null, years: 2000, record_years: null}
replication:
  macagnan_stations: {}
  macagnan_years: null
  alvarez_stations: []
  alvarez_years: null
  souza_stations: {}
  souza_years: null
