"""Check Ångström-Prescott and the two-state generator on three real records of sunshine.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_sunshine.py

Whatever is fitted sees the odd years and is judged on the even ones. Brasília's sunshine is that
of INMET's station 83377, and its irradiation that of A001 beside it, from 2010 to 2022.
"""

import os
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from heliosynth import HeliosynthWarning, Site
from heliosynth._calendar import Calendar
from heliosynth._seeds import seeded_rng
from heliosynth.generators import generate
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._two_state import simulation as tables
from heliosynth.generators._two_state.generator import from_means, from_record
from heliosynth.quality import daily_totals, long_term_monthly_kt, validate_record
from heliosynth.readers import ReadOptions, read_record
from heliosynth.sizing import required_array
from heliosynth.solar import (
    fit_angstrom,
    long_term_monthly_sunshine_h,
    monthly_kt_from_sunshine,
)

SEED = 1
YEARS = 400
FILES = {
    "De Bilt": ("formats.zip", "knmi/etmgeg_260.zip", ReadOptions(latitude=52.1, longitude=5.18)),
    "Mannheim": (
        "formats.zip",
        "dwd/produkt_st_tag_19790101_20220831_05906.txt",
        ReadOptions(latitude=49.51, longitude=8.56),
    ),
    "Brasília": (
        "inmet_layouts.zip",
        "bdmep_daily_conventional/dados_83377_D_1961-09-11_2024-03-14.csv",
        ReadOptions(),
    ),
}


def sunshine_records(folder: Path) -> Iterator[tuple[str, Site, pd.DataFrame]]:
    """Yield each station's name, site and daily table."""
    for name, (archive, member, options) in FILES.items():
        with TemporaryDirectory() as scratch, zipfile.ZipFile(folder / archive) as files:
            record = read_record([Path(files.extract(member, scratch))], options)
        daily = daily_totals(validate_record(record))
        if name == "Brasília":
            paths = [folder / "inmet" / f"{year}.zip" for year in range(2010, 2023)]
            automatic = read_record(paths, ReadOptions(inmet_code="A001"))
            daily["kt"] = daily_totals(validate_record(automatic))["kt"]
        yield name, record.site, daily


def errors_pct(estimate: np.ndarray, truth: np.ndarray) -> str:
    errors = 100 * (estimate / truth - 1)
    return f"{errors.mean():+.1f} / {np.abs(errors).mean():.1f} / {max(errors, key=abs):+.0f}"


def angstrom_row(site: Site, known: pd.DataFrame, hidden: pd.DataFrame) -> dict[str, str]:
    both = hidden.dropna(subset=["kt", "sunshine_h"])
    hours, truth = long_term_monthly_sunshine_h(site, both), long_term_monthly_kt(both)
    fitted = fit_angstrom(site, known)
    row = {"Fitted a, b": f"{fitted.a:.3f}, {fitted.b:.3f}"}
    for label, coefficients in [("Default", None), ("Fitted", fitted)]:
        kt = monthly_kt_from_sunshine(site.latitude, hours, coefficients)
        row[label] = errors_pct(kt, truth)
        row[f"{label}: array (%)"] = f"{100 * (array(site, kt) / array(site, truth) - 1):+.0f}"
    return row


def array(site: Site, monthly_kt: np.ndarray) -> float:
    """Return the default generator's array for a battery of 3 days and 1 % failure days."""
    calendar = Calendar(YEARS)
    kt = model_from_means(site, monthly_kt).sample_kt(calendar, seeded_rng(SEED))
    return required_array(site, kt, calendar.day_of_year, battery_days=3, llp=0.01)


def means_row(site: Site, known: pd.DataFrame) -> dict[str, str]:
    row = {}
    for label, as_published in [("As published", True), ("Default", False)]:
        model = from_record("two-state", site, known, as_published=as_published)
        kt = generate(model, YEARS, seeded_rng(SEED)).groupby("month")["kt"].mean()
        row[label] = errors_pct(kt.to_numpy(), np.array(model.monthly_kt))
    seasons = np.array([model.alpha, model.delta])[:, [0, 2, 5, 8]]
    alpha, delta = (" ".join(f"{value:.2f}" for value in values) for values in seasons)
    return {"Alpha by season": alpha, "Delta by season": delta} | row


def spells(site: Site, known: pd.DataFrame, hidden: pd.DataFrame) -> pd.DataFrame:
    model, rng = from_record("two-state", site, known), seeded_rng(SEED)
    series = {"measured": tables.measured_series(site, hidden)}
    series |= tables.rival_series(model, generate(model, YEARS, rng), rng)
    hours = long_term_monthly_sunshine_h(site, known)
    general = from_means("two-state", site, model.monthly_kt, monthly_sunshine_h=hours)
    series["two-state, from twelve means"] = generate(general, YEARS, rng)
    return tables.persistence_table(series).map("{:.2f}".format)


def print_table(title: str, table: pd.DataFrame) -> None:
    print(f"\n### {title}\n\n| | {' | '.join(table)} |\n|{'---|' * (table.shape[1] + 1)}")
    for name, row in table.iterrows():
        print(f"| {name} | {' | '.join(row)} |")


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    angstrom, means, persistence = {}, {}, {}
    for name, site, daily in sunshine_records(Path(os.environ["HELIOSYNTH_DATA"])):
        odd, measured = daily.index.year % 2 == 1, ["kt", "sunshine_h"]
        known, hidden = daily.copy(), daily.copy()
        known.loc[~odd, measured] = hidden.loc[odd, measured] = np.nan
        angstrom[name], means[name] = angstrom_row(site, known, hidden), means_row(site, known)
        persistence[name] = spells(site, known, hidden)
    unit = "mean / mean absolute / worst error of the twelve means of Kt, %"
    print_table(f"Ångström-Prescott: {unit}", pd.DataFrame(angstrom).T)
    print_table(f"Two-state, against its input: {unit}", pd.DataFrame(means).T)
    for name, table in persistence.items():
        print_table(f"Two-state at {name}", table)


if __name__ == "__main__":
    main()
