# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Two neighbouring stations of the Brazil study. The checks compare their results with the pins in
# pins-brazil_sample, wherever INMET's archives are present.
format_version: 1
title: Two INMET stations in Brazil
stations: config/brazil_sample_stations.tsv
results: results/brazil_sample
seed: 1

inmet:
  archive_folder: ${HELIOSYNTH_DATA:-data}/inmet

# The example study's pins cover these stages, which take most of the time.
skip: [fill, distributions, compare, score, scoreboard, hourly, published, replication, campinas, works]
