"""The tables and figures of Carvalho and Maciel."""

from heliosynth._report.works.items import Work

WORK = Work(
    key="carvalho",
    name="Carvalho and Maciel",
    title="",
    citation="",
    introduction="",
    methods={},
    items=[],
)
