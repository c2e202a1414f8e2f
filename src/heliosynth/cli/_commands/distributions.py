"""heliosynth distributions"""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth.cli._checking import Checking
from heliosynth.cli._reading import Files, Reading

if TYPE_CHECKING:
    import pandas as pd

# The heading and format of each column on the screen; --output holds all columns.
_SHOWN = {
    "rank": ("rank", "d"),
    "distribution": ("distribution", "s"),
    "ks": ("KS", ".4f"),
    "ks_p": ("p plain", ".3f"),
    "ks_bootstrap_p": ("p boot", ".3f"),
    "verdict": ("at 5 %", "s"),
    "anderson_darling": ("AD", ".2f"),
    "chi_square_p": ("p chi2", ".3f"),
    "aic": ("AIC", ".1f"),
    "parameters": ("parameters", "s"),
}
_LEGEND = """\
KS: Kolmogorov-Smirnov distance; AD: Anderson-Darling. 'p plain' takes the fitted parameters as
known and seldom rejects; 'p boot' refits {resamples} resamples, and gives the verdict at 5 %.
GEV's K is minus SciPy's c."""


class Ranking(StrEnum):
    ks = "ks"
    aic = "aic"
    anderson_darling = "anderson_darling"


def distributions(
    files: Files,
    reading: Reading,
    checking: Checking,
    output: Annotated[
        Path | None, typer.Option(help="Also write the whole table, as .parquet or .csv.")
    ] = None,
    rank_by: Annotated[Ranking, typer.Option(help="What orders the fits.")] = Ranking.ks,
    resamples: Annotated[
        int, typer.Option(min=0, max=99_999, help="Resamples for the bootstrap; 0 for none.")
    ] = 199,
    seed: Annotated[int, typer.Option(help="Seed of the bootstrap.")] = 0,
) -> None:
    """Rank fifteen distributions for the typical year of irradiance and of wind speed.

    Each sample holds up to 365 values: a calendar day's mean irradiance in daylight, or its mean
    wind speed, averaged over the record's years. Unusable and suspect days are left out.
    """
    from heliosynth._errors import warn
    from heliosynth._seeds import seeded_rng
    from heliosynth.output import Provenance, check_table_path, refuse_overwriting, write_table
    from heliosynth.quality import daily_totals
    from heliosynth.statistics import DistributionSettings, distributions_in_words, fit_typical_year

    if output:
        check_table_path(output)
        refuse_overwriting(files, output)
    rng = seeded_rng(seed)
    settings = DistributionSettings(resamples=resamples, rank_by=rank_by.value)
    validated = checking.validate(reading.read(files))
    result = fit_typical_year(validated, daily_totals(validated), settings, rng)
    for variable, reason in result.left_out.items():
        if variable == "irradiance" or "wind_speed_m_s" in validated.frame:
            warn(reason)
    if output:
        provenance = Provenance(seed, validated.sources)
        write_table(result.fits, output, provenance, result.units(result.fits))
    for variable, sample in result.samples.items():
        fits = result.fits[result.fits["variable"] == variable]
        print(_as_text(sample, fits, distributions_in_words(fits)), end="\n\n")
    print(_LEGEND.format(resamples=resamples))


def _as_text(sample: str, fits: "pd.DataFrame", finding: str) -> str:
    from textwrap import fill

    fits = fits.assign(verdict=fits["rejected"].map({True: "rejected", False: "passes"}))
    columns = []
    for name, (heading, style) in _SHOWN.items():
        known = zip(fits[name], fits[name].notna(), strict=True)
        cells = [heading, *(format(value, style) if exists else "-" for value, exists in known)]
        align = str.ljust if style == "s" else str.rjust
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    rows = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    notes = [f"{fit.distribution}: {fit.note}" for fit in fits.itertuples() if fit.note]
    return "\n".join([fill(sample, 100), "", *rows, *notes, "", fill(finding, 100)])
