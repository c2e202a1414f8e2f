"""The report's words and figures on the Markov libraries pooled from all stations."""

from heliosynth._report.stage_modules import draws
from heliosynth._report.stages import markov
from heliosynth.output import StageTables

TITLE = "Pooled Markov libraries"
CAPTIONS = {"stations": "The stations pooled.", **markov.CAPTIONS}
notes = markov.thin_class_notes
equal_classes = markov.equal_classes
library = draws("library", f"{markov.MATRICES}.")(markov.library.draw)


def findings(tables: StageTables) -> list[str]:
    count = len(tables.table("stations"))
    return [
        f"The pooled libraries hold {tables.facts['months']:,} months of {count} "
        f"{'station' if count == 1 else 'stations'}. Unless the config key markov.library names "
        "a file, they serve this study's stations that have only twelve monthly means. "
        "Another study can use one of these files through that key."
    ]
