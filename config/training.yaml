# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The records that the shipped daily model learns from, after the health checks. The commands are
# in docs/methods.md, under "Rebuilding the shipped models".
# Each station's name ends in its provider, which is how the model file credits it.
format_version: 1
title: Training stations
stations: config/training_stations.tsv
results: results/training
seed: 1

inmet:
  archive_folder: ${HELIOSYNTH_DATA:-data}/inmet

# Each record is judged alone, so adding a station changes no other's statistics.
neighbours:
  count: 0
