# Builds the study, and fails if its numbers differ from those in pins/.
# Before the first push, call `heliosynth run` and `heliosynth pin`, and commit the pins.
name: study

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "$python"
          cache: pip
      - run: pip install --find-links wheels -r requirements.txt
      - run: heliosynth run
      - run: heliosynth check
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: report
          path: results/report
