# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# 22 automatic stations of INMET, among them those of Macagnan, Alvarez and Souza.
format_version: 1
title: 22 INMET stations in Brazil
stations: config/brazil_stations.tsv
results: results/brazil
seed: 1

inmet:
  # Holds YEAR.zip. A missing year (about 100 MB) is downloaded into it.
  archive_folder: ${HELIOSYNTH_DATA:-data}/inmet
