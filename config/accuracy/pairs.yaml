# yaml-language-server: $schema=../../workflow/schemas/config.schema.json
# The 26 places on which the correction of satellites was fitted.
#   heliosynth run satellite_accuracy --configfile config/accuracy/pairs.yaml
format_version: 1
title: Accuracy of satellite input
stations: config/accuracy/pairs.tsv
results: results/accuracy/pairs
seed: 1

# The records are taken as their providers give them, within the physical limits.
quality:
  check_health: false
neighbours:
  count: 0
