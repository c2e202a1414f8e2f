"""What a figure calls a station's record, which is not always a measured one."""

from heliosynth.output import StageTables


def record_label(tables: StageTables) -> str:
    if tables.satellite:
        return "Reanalysis" if tables.reanalysis else "Satellite"
    return "Typical year" if tables.typical_year else "Measured"
