"""Macagnan (1989): his analysis of four cities, repeated on the measured days of a study."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import special

from heliosynth import NotEnoughData, Site
from heliosynth._calendar import Calendar
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._published.cells import printed_table
from heliosynth.evaluation._published.macagnan import CITIES, YEARS, series_kt
from heliosynth.evaluation._published.replication import (
    his_balance,
    seven_series,
    sizing_curves,
    sizing_rng,
)
from heliosynth.evaluation._works.libraries import counted_matrices, printed_libraries
from heliosynth.evaluation._works.records import DailyRecord, daily_records, records_for_places
from heliosynth.evaluation._works.sources import WorkSources
from heliosynth.generators import build_library
from heliosynth.quality import long_term_monthly_kt
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.statistics import (
    ClearnessTables,
    KtMapping,
    compare_synthetic,
    describe,
    normality_test,
)

_NOMINAL_MEANS = (0.3, 0.4, 0.5, 0.6, 0.7)
_CURVE_LLPS = (0.05, 0.025, 0.01, 0.005, 0.001)
# Figure 6.7: the years of the series, and ca and cb of each panel.
_LONG_RUN_YEARS = 40
_LONG_RUN_DESIGNS = ((1.0, 2), (1.2, 5))
# The classes of the four libraries that he counted. MTM-3 is that of Aguiar and others.
_CLASSES = {"mtm1": "fixed20", "mtm2": "equal10", "mtm4": "equal20", "mtm5": "fixed10"}


def compute(sources: WorkSources) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "liu_jordan", _generalised_curves()
    yield "long_run", _long_run(sources.seed)
    yield "printed_libraries", printed_libraries([f"mtm{number}" for number in range(1, 6)])

    records = daily_records(sources, sources.replication.macagnan_years)
    yield "records", pd.DataFrame(map(_description, records))
    cities = records_for_places(list(CITIES), records, named=sources.named)
    yield "cities", pd.DataFrame({"city": city} | one.about for city, one in cities.items())
    analyses = {one: _analysis(one, sources.seed) for one in dict.fromkeys(cities.values())}
    for name in dict.fromkeys(name for tables in analyses.values() for name in tables):
        held = {city: analyses[one][name] for city, one in cities.items() if name in analyses[one]}
        yield name, pd.concat(held, names=["city", None]).reset_index("city")
    yield "counted_libraries", _counted_libraries(records)


def _generalised_curves() -> pd.DataFrame:
    """Return Figure 2.4, by the function that Hollands and Huget fitted to Liu and Jordan's."""
    scores = np.linspace(-3.09, 3.09, 121)
    curves = zip(_NOMINAL_MEANS, KtMapping().to_kt(scores, _NOMINAL_MEANS), strict=True)
    shares = special.ndtr(scores)
    return pd.concat(
        pd.DataFrame({"nominal_kt": mean, "kt": kt, "share_below": shares}) for mean, kt in curves
    )


def _long_run(seed: int) -> pd.DataFrame:
    """Return Figure 6.7: the share of failure days in the first years of one series by MTM-4."""
    site = Site(CITIES["Porto Alegre"][0])
    monthly_kt = printed_table("macagnan_monthly_kt", "6.2").loc["Porto Alegre"].to_numpy(float)
    kt = series_kt("MTM-4", site, monthly_kt, np.nan, _LONG_RUN_YEARS, seeded_rng(seed, "", "6.7"))
    balance = his_balance(site, kt, Calendar(_LONG_RUN_YEARS).day_of_year)
    ca, cb = np.array(_LONG_RUN_DESIGNS).T
    arrays = ca * balance.critical_month()[1]
    starts = (next(balance.records(years)) for years in range(1, _LONG_RUN_YEARS + 1))
    return pd.DataFrame(
        {"ca": design[0], "cb": design[1], "days": first.days, "llp": llp}
        for first in starts
        for design, llp in zip(_LONG_RUN_DESIGNS, first.llp(arrays, cb), strict=True)
    )


def _description(record: DailyRecord) -> dict[str, object]:
    """Return a station's rows of Tables 2.2 and 2.4 and of Annex I."""
    dates, site = record.daily["kt"].dropna().index, record.site
    return {
        **record.about,
        **describe(record.daily["kt"]),
        "latitude": site.latitude,
        "longitude": np.nan if site.longitude is None else site.longitude,
        "elevation_m": np.nan if site.elevation_m is None else site.elevation_m,
        "first_day": dates[0],
        "last_day": dates[-1],
    }


def _analysis(record: DailyRecord, seed: int) -> dict[str, pd.DataFrame]:
    """Return the tables of chapters 2, 5 and 6 for one city. A short record may lack some."""
    site, daily = record.site, record.daily
    series = seven_series(site, daily, sizing_rng(seed))
    # The statistics are of nine years, as his were.
    calendar = Calendar(YEARS)
    h0_wh_m2 = daily_h0_wh_m2(site.latitude, calendar.day_of_year)
    nine_years = {name: kt[: h0_wh_m2.size] for name, kt in series.items()}
    frames = {
        name: pd.DataFrame({"month": calendar.month, "kt": kt, "ghi_wh_m2": kt * h0_wh_m2})
        for name, kt in nine_years.items()
    }
    compared = compare_synthetic(frames, long_term_monthly_kt(daily), daily)
    clearness, year = ClearnessTables(daily, record.monthly), record.fullest_year()
    tables = {
        "year": year[["ghi_wh_m2", "h0_wh_m2", "kt"]].reset_index(),
        "normality": pd.DataFrame([normality_test(daily["kt"])]),
        "monthly_means": clearness.long_term()[["month", "kt"]],
        "statistics": compared.statistics,
        "gumbel": compared.gumbel,
        "gumbel_curve": compared.gumbel_curve,
        "polygons": compared.polygons,
    }
    with suppress(NotEnoughData):
        tables["cumulative"], tables["theories"] = clearness.cumulative_curves()
    with suppress(NotEnoughData):  # A month of polar night leaves ca undefined.
        tables |= sizing_curves(site, daily, series, _CURVE_LLPS)
    return tables


def _counted_libraries(records: Sequence[DailyRecord]) -> pd.DataFrame:
    days = [record.daily for record in records]
    return pd.concat(
        counted_matrices(build_library(days, classes)).assign(library=name)  # type: ignore[arg-type]
        for name, classes in _CLASSES.items()
    )
