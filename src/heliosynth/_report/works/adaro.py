"""The tables and figures of Adaro and others."""

from heliosynth._report.works.items import Work

WORK = Work(
    key="adaro", name="Adaro and others", title="", citation="", introduction="", methods={}, items=[]
)
