# yaml-language-server: $schema=../../workflow/schemas/config.schema.json
# Generators that are fitted to a record, at 17 long ones.
#   heliosynth run score --configfile config/accuracy/own_record.yaml
format_version: 1
title: Accuracy from a record
stations: config/accuracy/own_record.tsv
results: results/accuracy/own_record
seed: 1

# The records are taken as their providers give them, within the physical limits.
quality:
  check_health: false
neighbours:
  count: 0

inmet:
  archive_folder: ${HELIOSYNTH_DATA:-data}/inmet

scoreboard:
  methods: [persistent, graham, markov]
