# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The records that the shipped models learn from, after the health checks. To rebuild the daily one:
#   heliosynth run train_persistent --configfile config/training.yaml
#   cp results/training/study/train_persistent/persistent_model.json resources/
# Each station's name ends in its provider, which is how the model file credits it.
format_version: 1
title: Training stations
stations: config/training_stations.tsv
results: results/training
seed: 1

inmet:
  archive_folder: ${HELIOSYNTH_DATA:-data}/inmet
