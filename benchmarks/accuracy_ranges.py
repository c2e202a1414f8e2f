"""What to expect from each kind of ground input: the array's error, its range, and P90.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_ranges.py

A model has learned from no station within 100 km; in a region set aside, from no such region. It
is judged on measured years that it did not get, but twelve means are those of the whole record.
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import pandas as pd
from places import campaigns, is_set_aside, long_records, print_trials, trial, without_set_aside

from heliosynth import HeliosynthWarning, Site
from heliosynth._process import track
from heliosynth.generators import model_from_means, model_from_record
from heliosynth.generators._persistent.stations import stations_away_from
from heliosynth.quality import long_term_monthly_kt

# A season is sharp if the clearest month's mean Kt is this far above the dullest's.
SHARP_SEASON_KT = 0.2
LEAST_OTHER_YEARS = 7


def trials(site: Site, daily: pd.DataFrame, sharp: bool) -> Iterator[dict[str, Any]]:
    stations = without_set_aside(site) if is_set_aside(site) else stations_away_from(site)
    means = long_term_monthly_kt(daily)
    yield trial(model_from_means(site, means, stations=stations), daily, "Twelve means")
    nowhere = replace(site, longitude=None, elevation_m=None)
    yield trial(
        model_from_means(nowhere, means, stations=stations), daily, "Twelve means, latitude only"
    )
    spans = {
        "One year": (1, 6 if sharp else 1),
        "Two years": (2, 3 if sharp else 1),
        "Five years": (5, 1),
    }
    masks = [(label, mask) for label, span in spans.items() for mask in campaigns(daily, *span)]
    if daily["kt"].count() >= 20 * 365:
        masks.append(("Ten years or more", daily.index.year % 2 == 1))
    for label, mask in masks:
        given, others = (daily.assign(kt=daily["kt"].where(days)) for days in (mask, ~mask))
        if others["kt"].count() >= 365 * LEAST_OTHER_YEARS:
            yield trial(model_from_record(site, given, stations=stations), others, label)


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    rows = []
    for site, daily in track(chain(long_records("world"), long_records("daily")), "Sizing", 145):
        means = long_term_monthly_kt(daily)
        marks = {"aside": is_set_aside(site), "sharp": means.max() - means.min() > SHARP_SEASON_KT}
        rows += [row | marks for row in trials(site, daily, bool(marks["sharp"]))]
    table = pd.DataFrame(rows)
    aside, sharp = table.pop("aside"), table.pop("sharp")
    print_trials("All places", table)
    print_trials("Regions set aside", table[aside])
    print_trials("Sharp seasons", table[sharp])
    named = table[table["place"].isin(["davis", "hyderabad", "us_ca_merced_23_wsw"])]
    print_trials("Fog and monsoon", named.assign(input=named["place"] + ": " + named["input"]))


if __name__ == "__main__":
    main()
