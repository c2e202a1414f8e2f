"""The report's words and figure on the two-state generator with its published inputs."""

from heliosynth._report.stages import two_state

TITLE = "Two-state weather at Campinas"
CAPTIONS = two_state.CAPTIONS
findings = two_state.findings
overview = two_state.overview
