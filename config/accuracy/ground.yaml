# yaml-language-server: $schema=../../workflow/schemas/config.schema.json
# Generators from twelve means, and each kind of ground input, at 180 measured records.
#   heliosynth run all_accuracy --configfile config/accuracy/ground.yaml
format_version: 1
title: Accuracy at ground stations
stations: config/accuracy/ground.tsv
results: results/accuracy/ground
seed: 1

# The records are taken as their providers give them, within the physical limits.
quality:
  check_health: false
neighbours:
  count: 0
