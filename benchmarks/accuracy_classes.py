"""Score a station's own Markov libraries on years that they did not see; in Markdown.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_classes.py

Each ground record of eight years or more is split as in the scoreboard. Half of its years give the
libraries and the twelve means, and the other half is the test. One library has its edges at the
deciles of daily Kt, as published, and the other has equal numbers of months. The printed libraries
get the same twelve means. The intervals come from drawing whole regions of 10° with replacement.
"""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd
from accuracy_network import COUNTED, PUBLISHED, YEARS, print_scores
from places import SEED, long_records, region_of

from heliosynth import HeliosynthWarning
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._scoreboard.board import Scorer, _split_years
from heliosynth.evaluation._scoreboard.measures import ReferenceRecord, year_by_year
from heliosynth.generators import model_from_record


def errors() -> Iterator[dict[str, Any]]:
    for site, daily in long_records("world"):
        fitted, held_out = _split_years(daily)
        record = ReferenceRecord(site, year_by_year(held_out))
        scorer = Scorer(record, YEARS, partial(seeded_rng, SEED, site.name))
        labels = {"region": str(region_of(site)), "station": site.name}
        for method in (*COUNTED, *PUBLISHED):
            model = model_from_record(site, fitted, method)
            yield labels | {"method": method} | scorer.run(model).errors


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    print_scores(pd.DataFrame(errors()))


if __name__ == "__main__":
    main()
