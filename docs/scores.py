"""Write the accuracy tables of the README and the manual, and their figure, from docs/scores/.

python docs/scores.py                    needs no measured record
python docs/scores.py results/accuracy   first stores the scores of the studies in that folder
"""

import hashlib
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from heliosynth._report import style
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._accuracy.ground import RIVALS, SHARP_SEASON_KT
from heliosynth.generators import method_title
from heliosynth.output import StageTables, write_text

ROOT = Path(__file__).parents[1]
SCORES, FIGURE = ROOT / "docs/scores", ROOT / "docs/sizing-errors.png"
PAGES = (ROOT / "README.md", ROOT / "docs/accuracy.md")
MEASURES = ["ks", "r1_error", "monthly_spread_pct", "array_3d_pct", "array_8d_pct"]
NOISE = "sampling noise"
_BLOCK = re.compile(r"(<!-- docs/scores.py: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def built_scores(results: Path) -> dict[str, pd.DataFrame]:
    """Return the scores of those studies of config/accuracy/ that are built, by file name."""

    def of_stations(study: str, stage: str, read: Callable) -> list[pd.DataFrame]:
        folders = sorted(results.glob(f"{study}/stations/*/{stage}"))
        return [read(StageTables.in_folder(f)).assign(station=f.parent.name) for f in folders]

    def facts(tables: StageTables) -> pd.DataFrame:
        names = ("usable_years", "dullest_month_kt", "clearest_month_kt", "nearest_station_km")
        return pd.DataFrame([{name: tables.facts[name] for name in names}])

    def errors(tables: StageTables) -> pd.DataFrame:
        return tables.table("errors")[["protocol", "method", *MEASURES]]

    parts = {
        "climates": of_stations("ground", "accuracy", facts),
        "generators": of_stations("ground", "accuracy", lambda tables: tables.table("generators")),
        "inputs": of_stations("ground", "accuracy", lambda tables: tables.table("inputs")),
        "own_record": of_stations("own_record", "score", errors),
    }
    for study in ("pairs", "pairs_more"):
        folders = results.glob(f"{study}/study/satellite_accuracy")
        parts[study] = [StageTables.in_folder(folder).table("inputs") for folder in folders]
    return {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items() if tables}


def store(name: str, table: pd.DataFrame) -> None:
    digits = {"ks": 4, "r1_error": 4} | {column: 1 for column in table if column.endswith("_pct")}
    table = table.round(dict.fromkeys(table, 3) | digits).set_index("station")
    write_text(SCORES / f"{name}.tsv", table.sort_index(kind="stable").to_csv(sep="\t"))


def stored(name: str) -> pd.DataFrame:
    return pd.read_csv(SCORES / f"{name}.tsv", sep="\t")


def stations(condition: str) -> pd.Series:
    """Return the labels of the ground records that meet a condition on their description."""
    records = stored("records").merge(stored("climates"), on="station")
    return records[records["folder"].isin(["world", "daily", "world_more"])].query(condition)[
        "station"
    ]


def at(name: str, condition: str) -> pd.DataFrame:
    rows = stored(name)
    return rows[rows["station"].isin(stations(condition))]


def markdown(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (head, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(head), *lines[1:], ""])


def pct(value: float, form: str = ".1f") -> str:
    return "" if np.isnan(value) else f"{value:{form}} %".replace("-", "\N{MINUS SIGN}")


def generator_cells(rows: pd.DataFrame, method: str) -> dict[str, str]:
    """Return a method's mean errors over some stations, as text by column title."""
    signed = rows[rows["method"] == method]
    size, array_pct = signed[MEASURES].abs().mean(), signed["array_3d_pct"]
    of_sign = {
        "Spread": f"{1 + signed['monthly_spread_pct'].mean() / 100:.2f}",
        "Its bias": pct(array_pct.mean(), "+z.1f"),
        "Over 10 % too small at": pct(100 * (array_pct < -10).mean(), ".0f"),
    }
    return {
        "KS": f"{size['ks']:.3f}",
        "r1": f"{size['r1_error']:.3f}",
        "Array, 3 days": pct(size["array_3d_pct"]),
        "Array, 8 days": pct(size["array_8d_pct"]),
    } | (dict.fromkeys(of_sign, "") if method == NOISE else of_sign)


def input_cells(rows: pd.DataFrame, label: str) -> dict[str, str]:
    """Return the same for a kind of input. Each place counts once, however many its trials."""
    trials = rows[rows["input"] == label]
    derived = {"error": trials["array_3d_pct"].abs()}
    for days in (3, 8):
        ratio, factor = 1 + trials[f"array_{days}d_pct"] / 100, trials[f"factor_{days}d"]
        held = np.abs(np.log(ratio)) <= np.log(factor)
        derived[f"holds_{days}d"] = 100.0 * held.astype(float).where(factor.notna())
    places = trials.assign(**derived).groupby("station").mean(numeric_only=True)
    mean, factor = places.mean(), places["factor_3d"].dropna()
    return {
        "Places": str(len(places)),
        "Error": pct(mean["error"]),
        "Bias": pct(mean["array_3d_pct"], "+z.1f"),
        "Factor": f"{factor.median():.2f}" if len(factor) else "",
        "The range holds at": pct(mean["holds_3d"], ".0f"),
        "With 8 days": pct(mean["holds_8d"], ".0f"),
        "Years below P90": pct(mean["years_below_p90_pct"], ".0f"),
    }


def table_of(first: str, rows: dict[str, dict[str, str]], columns: Sequence[str] = ()) -> str:
    columns = columns or list(next(iter(rows.values())))
    return markdown([first, *columns], ([k, *map(v.get, columns)] for k, v in rows.items()))


LONG, NEW = "folder == 'world'", "folder == 'world_more'"
DEFAULT = {"persistent": "**Persistent**, the default"}
PUBLISHED = {method: method_title(method) for method in RIVALS}
MEANS, FAR = "twelve means", "twelve means, far"
GROUND_INPUTS = {
    MEANS: "Twelve ground means",
    FAR: "The same, with no training station within 1,500 km",
    "twelve means, latitude only": "The same, without a longitude",
    "twelve means of two years": "Twelve means of only two years",
    "one year": "One measured year",
    "two years": "Two measured years",
    "five years": "Five measured years",
    "ten years or more": "Ten measured years or more",
}
SATELLITE_INPUTS = {
    "satellite days, sized as they are": "A satellite's days, sized as they are",
    "satellite days": "A satellite's days",
    "satellite means": "A satellite's twelve means",
    "satellite days, adapted to four months": "A satellite's days, adapted to four measured months",
    "satellite days, adapted to one year": "A satellite's days, adapted to one measured year",
    "the year beside the satellite": "That year alone",
}
OTHER_SERIES = {
    "reanalysis days, sized as they are": "A reanalysis's days, sized as they are",
    "reanalysis days": "A reanalysis's days",
    "reanalysis days, corrected as a satellite's": "The same, if corrected as a satellite's",
    "reanalysis means": "A reanalysis's twelve means",
    "reanalysis days, adapted to one year": "A reanalysis's days, adapted to one measured year",
    "satellite days": "A satellite's days, at places new to the correction",
}


def generators(titles: dict[str, str], columns: Sequence[str]) -> str:
    rows = at("generators", LONG)
    return table_of("Generator", {t: generator_cells(rows, m) for m, t in titles.items()}, columns)


def inputs(rows: pd.DataFrame, titles: dict[str, str]) -> dict[str, dict[str, str]]:
    return {title: input_cells(rows, label) for label, title in titles.items()}


def new_regions() -> str:
    groups = {
        "All": NEW,
        "Five years or more": f"{NEW} and usable_years >= 5",
        "Australia": f"{NEW} and country == 'AU'",
    }
    models = {
        "Persistent, before it learned from any of them": ("untrained_", "persistent"),
        "Persistent, as shipped": ("", "persistent"),
        **{PUBLISHED[method]: ("", method) for method in ("graham", "aguiar")},
    }
    rows = []
    for group, condition in groups.items():
        name = f"{group} ({len(stations(condition))})"
        for title, (prefix, method) in models.items():
            cells = generator_cells(at(f"{prefix}generators", condition), method)
            ranges = input_cells(at(f"{prefix}inputs", condition), MEANS)
            holds = ranges["The range holds at"] if method == "persistent" else ""
            rows.append(
                [name, title, cells["KS"], cells["Array, 3 days"], cells["Its bias"], holds]
            )
            name = ""
    head = ["Records", "Generator", "KS", "Array, 3 days", "Its bias", "The range holds at"]
    return markdown(head, rows)


def range_check() -> str:
    groups = {
        "The other regions": "set_aside == 'no'",
        "Regions set aside": "set_aside == 'yes'",
        "The newer records": NEW,
    }
    rows = []
    for label, title in GROUND_INPUTS.items():
        cells = (input_cells(at("inputs", condition), label) for condition in groups.values())
        held = [f"{one['The range holds at']} of {one['Places']}" for one in cells]
        rows.append([title, *held])
    return markdown(["The range holds at", *groups], rows)


def hard_climates() -> str:
    sharp = at("inputs", f"clearest_month_kt - dullest_month_kt > {SHARP_SEASON_KT}")
    rows = {"One measured year, in sharp seasons": input_cells(sharp, "one year")}
    for station, title in {
        "hyderabad": "Hyderabad (monsoon)",
        "davis": "Davis (winter fog)",
        "us_ca_merced_23_wsw": "Merced (irregular winter fog)",
    }.items():
        rows[f"The same at {title}"] = input_cells(
            at("inputs", f"station == '{station}'"), "one year"
        )
    return table_of("Input", rows, ["Places", "Error", "Bias"])


def own_record() -> str:
    scores, rows = stored("own_record"), {}
    for protocol, method in [
        ("in sample", "persistent"),
        *(("held out", method) for method in ("persistent", "graham", "markov", NOISE)),
    ]:
        chosen = scores[scores["protocol"] == f"own record, {protocol}"]
        rows[f"{method_title(method).capitalize()}, {protocol}"] = generator_cells(chosen, method)
    return table_of("Generator", rows, ["KS", "r1", "Spread", "Array, 3 days", "Array, 8 days"])


def readme_inputs() -> str:
    ground = (MEANS, FAR, "one year", "ten years or more")
    satellite = (
        "satellite days",
        "satellite days, adapted to one year",
        "the year beside the satellite",
    )
    rows = inputs(stored("inputs"), {label: GROUND_INPUTS[label] for label in ground})
    rows |= inputs(stored("pairs"), {label: SATELLITE_INPUTS[label] for label in satellite})
    return table_of("Input", rows, ["Places", "Error", "Factor", "The range holds at"])


BLOCKS: dict[str, Callable[[], str]] = {
    "readme_generators": lambda: generators(
        DEFAULT | PUBLISHED,
        ["Array, 3 days", "Over 10 % too small at", "Array, 8 days", "KS", "r1"],
    ),
    "readme_inputs": readme_inputs,
    "generators": lambda: generators(
        DEFAULT
        | {"persistent, far": GROUND_INPUTS[FAR]}
        | {"persistent, latitude only": "The same, without a longitude"}
        | PUBLISHED
        | {NOISE: "Sampling noise"},
        [
            "KS",
            "r1",
            "Spread",
            "Array, 3 days",
            "Its bias",
            "Over 10 % too small at",
            "Array, 8 days",
        ],
    ),
    "new_regions": new_regions,
    "inputs": lambda: table_of(
        "Input",
        inputs(stored("inputs"), GROUND_INPUTS) | inputs(stored("pairs"), SATELLITE_INPUTS),
    ),
    "range_check": range_check,
    "hard_climates": hard_climates,
    "other_series": lambda: table_of("Input", inputs(stored("pairs_more"), OTHER_SERIES)),
    "own_record": own_record,
}


def with_current_tables(page: str) -> str:
    return _BLOCK.sub(lambda found: f"{found[1]}\n{BLOCKS[found[2]]()}\n{found[3]}", page)


def figure_points() -> pd.DataFrame:
    rows = at("generators", LONG)[["method", "array_3d_pct", "array_8d_pct"]]
    return rows[rows["method"].isin(DEFAULT | PUBLISHED)]


def figure_checksum() -> str:
    """Return the SHA-256 of the figure's points. The PNG holds it, since its pixels may vary."""
    return hashlib.sha256(
        figure_points().to_csv(index=False, lineterminator="\n").encode()
    ).hexdigest()


def draw() -> None:
    rows, methods = figure_points(), [*DEFAULT, *PUBLISHED]
    figure, panels = style.new_figure(1, 2, height_in=3.2, sharex=True, sharey=True)
    rng = seeded_rng(1, "figure")
    for axes, days in zip(panels, (3, 8), strict=True):
        axes.axvspan(-10, 10, color="#EEEEEE", zorder=0)
        for place, method in enumerate(methods):
            error = rows.loc[rows["method"] == method, f"array_{days}d_pct"].clip(-60, 60)
            heights = place + rng.uniform(-0.28, 0.28, len(error))
            axes.plot(error, heights, ".", color=style.GREY if place else style.BLUE, ms=3.5)
            axes.vlines(error.median(), place - 0.4, place + 0.4, style.BLACK, zorder=3)
        axes.set(title=f"Battery of {days} days", xlabel="Array error (%), cut at ±60")
    panels[0].set_yticks(range(len(methods)), map(method_title, methods))
    panels[0].invert_yaxis()
    figure.savefig(FIGURE, metadata={"Description": figure_checksum()})


def main(results: Sequence[str]) -> None:
    for folder in results:
        if not (built := built_scores(Path(folder))):
            sys.exit(f"{folder} holds no built study of config/accuracy/.")
        for name, table in built.items():
            store(name, table)
    for page in PAGES:
        write_text(page, with_current_tables(page.read_text("utf-8")))
    draw()


if __name__ == "__main__":
    main(sys.argv[1:])
