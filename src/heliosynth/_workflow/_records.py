"""A station's record, as the clean stage stores it."""

from heliosynth._record import Record
from heliosynth._workflow._folder import StageFolder


def load_record(folder: StageFolder) -> Record:
    """Return the record that a clean job left in its folder."""
    resolution = folder.facts["resolution"]
    frame = folder.table("record", index="date" if resolution in ("daily", "monthly") else "time")
    return Record(
        folder.site, frame, resolution, folder.facts["typical_year"], dict(folder.summary.inputs)
    )
