"""The tables and figures of Alvarez."""

from heliosynth._report.works.items import Work

WORK = Work(
    key="alvarez", name="Alvarez", title="", citation="", introduction="", methods={}, items=[]
)
