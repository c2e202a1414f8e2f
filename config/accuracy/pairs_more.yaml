# yaml-language-server: $schema=../../workflow/schemas/config.schema.json
# Four more satellite series and nine reanalyses, which had no part in that correction.
#   heliosynth run satellite_accuracy --configfile config/accuracy/pairs_more.yaml
format_version: 1
title: Accuracy of other satellites and reanalyses
stations: config/accuracy/pairs_more.tsv
results: results/accuracy/pairs_more
seed: 1

# The records are taken as their providers give them, within the physical limits.
quality:
  check_health: false
neighbours:
  count: 0
