# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The example study. Every key is optional; docs/config.md lists them all.
format_version: 1
title: heliosynth example study
stations: config/stations.tsv
results: results
seed: 1
figure_formats: [png] # add svg or pdf
skip: [] # stages to leave out, such as [fill, hourly]
