"""``heliosynth pin``"""

import sys

from heliosynth.cli._study_options import (
    ConfigFiles,
    ConfigValues,
    Only,
    PinsFolder,
    load_study,
    run_words,
)

_MOST_LINES = 10


def pin(
    configfile: ConfigFiles = None,
    config: ConfigValues = None,
    pins: PinsFolder = None,
    only: Only = None,
) -> None:
    """Store the numbers of the study in this folder, for `heliosynth check`.

    Small tables are stored whole, and long series as statistics, in text files that suit git. The
    build must be complete and current. Pins that still agree stay as they are.
    """
    from heliosynth._workflow.pins.study import pin_study, usual_pins_folder
    from heliosynth._workflow.pins.wording import counted, difference_blocks

    folder = pins or usual_pins_folder(configfile or [])
    study = load_study(configfile, config)
    verdict = pin_study(study, folder, only or [], run_words(configfile, config))
    for block in difference_blocks(verdict.differences, _MOST_LINES):
        print(block, end="\n\n")
    print(
        f"Pinned {counted(verdict.files, 'file')} of {study.results} in {folder}. Commit that "
        "folder; `heliosynth check` compares a later build with it.",
        file=sys.stderr,
    )
