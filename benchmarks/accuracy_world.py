"""Score the generators from twelve means on 133 long ground records; print Markdown.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_world.py [FIGURE.png]

The records are taken as their providers give them, within the physical limits. The default has not
learned from the scored station, or from any within 100 km of it.
"""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from places import SEED, is_set_aside, long_records, print_table, without_set_aside

from heliosynth import HeliosynthWarning, Site
from heliosynth._process import track
from heliosynth._report import style
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._scoreboard.board import NOISE, Scorer
from heliosynth.evaluation._scoreboard.measures import ReferenceRecord, year_by_year
from heliosynth.generators import model_from_means
from heliosynth.generators._persistent.stations import stations_away_from
from heliosynth.quality import long_term_monthly_kt

YEARS = 500
UNSEEN_REGIONS = "persistent, without these regions"
DRAWN = ("persistent", "gumbel", "graham", "aguiar, months free", "aguiar")


def errors(site: Site, daily: pd.DataFrame) -> Iterator[dict[str, Any]]:
    record, streams = (
        ReferenceRecord(site, year_by_year(daily["kt"])),
        partial(seeded_rng, SEED, site.name),
    )
    means, others = long_term_monthly_kt(daily), stations_away_from(site)
    nowhere = replace(site, longitude=None, elevation_m=None)
    models = {
        "persistent": model_from_means(site, means, stations=others),
        "persistent, latitude only": model_from_means(nowhere, means, stations=others),
        "graham": model_from_means(site, means, "graham"),
        "gumbel": model_from_means(site, means, "gumbel"),
        "aguiar": model_from_means(site, means, "aguiar"),
        "aguiar, months free": model_from_means(site, means, "aguiar", hold_months=False),
    }
    if is_set_aside(site):
        models[UNSEEN_REGIONS] = model_from_means(site, means, stations=without_set_aside(site))
    scorer, marks = Scorer(record, YEARS, streams), {"aside": is_set_aside(site)}
    for method, model in models.items():
        yield {"method": method} | marks | scorer.run(model).errors
    yield {"method": NOISE} | marks | record.sampling_noise(streams(NOISE))


def print_scores(title: str, rows: pd.DataFrame) -> None:
    signed = rows.groupby("method", sort=False)
    absolute = rows.set_index("method").abs().groupby("method", sort=False).mean()
    table = pd.DataFrame(
        {
            "KS": absolute["ks"],
            "r1": absolute["r1_error"],
            "Array, 3 days (%)": absolute["array_3d_pct"],
            "Array, 8 days (%)": absolute["array_8d_pct"],
            "Spread": 1 + signed["monthly_spread_pct"].mean() / 100,
            "Bias, 3 days (%)": signed["array_3d_pct"].mean(),
            "Over 10 % too small at (%)": signed["array_3d_pct"].agg(
                lambda e: 100 * (e < -10).mean()
            ),
        }
    )
    table.loc[NOISE, "Spread":] = np.nan
    title = f"{title} ({signed.size().max()} records)"
    print_table(title, table, {"KS": ".3f", "r1": ".3f", "Spread": ".2f"})


def draw(rows: pd.DataFrame, path: str) -> None:
    figure, panels = style.new_figure(1, 2, height_in=3.2, sharex=True, sharey=True)
    rng = seeded_rng(SEED, "figure")
    for axes, days in zip(panels, (3, 8), strict=True):
        axes.axvspan(-10, 10, color="#EEEEEE", zorder=0)
        for place, method in enumerate(DRAWN):
            error = rows.loc[rows["method"] == method, f"array_{days}d_pct"].clip(-60, 60)
            colour = style.GREY if place else style.BLUE
            axes.plot(
                error, place + rng.uniform(-0.28, 0.28, len(error)), ".", color=colour, ms=3.5
            )
            axes.vlines(error.median(), place - 0.4, place + 0.4, style.BLACK, zorder=3)
        axes.set(title=f"Battery of {days} days", xlabel="Error of the array (%), cut at ±60")
    panels[0].set_yticks(range(len(DRAWN)), DRAWN)
    panels[0].invert_yaxis()
    figure.savefig(path)


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    world, uncertain = (
        pd.DataFrame(
            row for record in track(records, "Scoring", len(records)) for row in errors(*record)
        )
        for records in (list(long_records("world", kind)) for kind in ("ground", "uncertain"))
    )
    print_scores("All", world[world["method"] != UNSEEN_REGIONS])
    print_scores("Regions set aside", world[world["aside"]])
    print_scores("Perhaps derived from sunshine", uncertain[uncertain["method"] != UNSEEN_REGIONS])
    if len(sys.argv) > 1:
        draw(world, sys.argv[1])


if __name__ == "__main__":
    main()
