"""The report's words on the accuracy of the generators and the inputs at one station."""

from heliosynth.output import StageTables

TITLE = "Accuracy by generator and input"
CAPTIONS = {
    "generators": "Each generator's errors from the record's twelve means.",
    "inputs": "The default generator's array from each kind of input, against measured days.",
}


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    return [
        f"The reference is {facts['usable_years']:.1f} measured years. The nearest station that "
        f"the default generator has learned from is {facts['nearest_station_km']:,.0f} km away."
    ]
