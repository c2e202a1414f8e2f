"""The note that tells a reader that a stage analysed a satellite's days."""

from heliosynth.output import StageTables


def satellite_notes(tables: StageTables) -> list[str]:
    if not tables.satellite:
        return []
    kind = "adapted satellite days" if tables.ground_years else "a satellite's days"
    if tables.reanalysis:
        kind = kind.replace("satellite", "reanalysis")
    return [f"This is of {kind}, to which the models are fitted."]
