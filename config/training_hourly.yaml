# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The records that the shipped hourly model learns from, after the health checks. The commands are
# in docs/methods.md, under "Rebuilding the shipped models". The results folder is that of
# config/training.yaml, so the INMET stations are read and checked once for both models.
format_version: 1
title: Hourly training stations
stations: config/training_hourly_stations.tsv
results: results/training
seed: 1

inmet:
  archive_folder: ${HELIOSYNTH_DATA:-data}/inmet
