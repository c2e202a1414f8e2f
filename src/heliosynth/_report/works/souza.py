"""The tables and figures of Souza and others."""

from heliosynth._report.works.items import Work

WORK = Work(
    key="souza",
    name="Souza and others",
    title="",
    citation="",
    introduction="",
    methods={},
    items=[],
)
