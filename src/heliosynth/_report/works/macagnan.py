"""The tables and figures of Macagnan."""

from heliosynth._report.works.items import Work

WORK = Work(
    key="macagnan", name="Macagnan", title="", citation="", introduction="", methods={}, items=[]
)
