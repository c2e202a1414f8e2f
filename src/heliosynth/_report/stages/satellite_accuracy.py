"""The report's words on the accuracy of satellites' series as input."""

from heliosynth.output import StageTables

TITLE = "Accuracy of satellite input"
CAPTIONS = {"inputs": "The array from each use of a satellite's series, against measured days."}


def findings(tables: StageTables) -> list[str]:
    return [
        f"Places with both a measured record and a satellite's series: {tables.facts['places']}."
    ]
