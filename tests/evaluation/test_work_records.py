"""Which measured days stand for an author's places, and what Macagnan's analysis makes of them."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from daily_tables import SITE, autoregressive_table

from heliosynth import NotEnoughData, Site
from heliosynth.evaluation import ReplicationSettings, WorkSources, WorkStation, work_tables
from heliosynth.evaluation._works.records import daily_records, records_for_places
from heliosynth.solar import daily_h0_wh_m2

PLACES = ["Porto Alegre", "São Paulo", "Brasília", "Madrid"]


def aggregate(daily, site=SITE, **origin):
    """Stand in for the stored tables of a station's aggregate stage."""
    monthly = daily[["kt"]].resample("MS").mean().assign(month=lambda table: table.index.month)
    about = {"reason": "", "satellite": False, "typical_year": False, "site": site} | origin
    return SimpleNamespace(measured_days=lambda: daily, table={"monthly": monthly}.get, **about)


def sources_of(stages, *, work="macagnan", named=False, places=None, **replication):
    stations = [WorkStation(x, x, x.title(), (places or {}).get(x, "")) for x in stages]
    return WorkSources(
        work,
        stations,
        named,
        lambda _stage, station: stages[station.label],
        computed=None,
        seed=1,
        replication=ReplicationSettings(**replication),
    )


def chosen(years_by_station, **options):
    stages = {name: aggregate(autoregressive_table(n)) for name, n in years_by_station.items()}
    sources = sources_of(stages, **options)
    records = daily_records(sources, sources.replication.macagnan_years)
    found = records_for_places(PLACES, records, named=sources.named)
    assert list(found) == PLACES
    return ["{station} {first_year}-{last_year}".format(**one.about) for one in found.values()]


def test_one_long_record_is_cut_into_periods_and_a_short_one_is_passed_over():
    assert chosen({"short": 1, "long": 12}) == [
        *("long 2001-2003", "long 2004-2006", "long 2007-2009", "long 2010-2012")
    ]


def test_no_period_is_under_a_thousand_days_so_a_record_may_serve_twice():
    assert chosen({"only": 6}) == ["only 2001-2003", "only 2004-2006"] * 2
    assert chosen({"only": 1}) == ["only 2001-2001"] * 4


def test_named_stations_keep_their_order_and_others_go_by_length():
    years = {"a": 1, "b": 3, "c": 5, "d": 4, "e": 6}
    assert [text[0] for text in chosen(years, named=True)] == list("abcd")
    assert [text[0] for text in chosen(years)] == list("ecdb")


def test_an_own_station_keeps_its_place_and_its_years():
    places = {"own": "Brasília"}
    found = chosen({"own": 5, "other": 3}, named=True, places=places, macagnan_years=(2002, 2003))
    assert found == [*["other 2001-2003"] * 2, "own 2002-2003", "other 2001-2003"]


@pytest.mark.parametrize("origin", ["satellite", "typical_year"])
def test_only_measurements_pass_for_a_record(origin):
    sources = sources_of({"roof": aggregate(autoregressive_table(3), **{origin: True})})
    assert (sources.stations, list(sources.refusals)) == ([], ["roof"])
    tables, reason = work_tables(sources)
    assert list(tables) == ["liu_jordan", "long_run", "printed_libraries"]
    assert "works.macagnan_stations" in reason


def test_a_record_without_every_month_is_refused_by_name():
    sources = sources_of({"roof": aggregate(autoregressive_table(1)[:"2001-10"])})
    with pytest.raises(NotEnoughData, match=r"Roof: .* no usable day in Nov, Dec"):
        daily_records(sources)


def test_polar_night_leaves_out_only_the_sizing():
    daily, site = autoregressive_table(2), Site(-80, 0)
    h0 = daily_h0_wh_m2(site.latitude, daily.index.day_of_year)
    daily = daily.assign(h0_wh_m2=h0, ghi_wh_m2=h0 * daily["kt"], kt=daily["kt"].where(h0 > 0))
    tables, reason = work_tables(sources_of({"pole": aggregate(daily, site)}))
    assert reason == ""
    assert {"statistics", "counted_libraries"} <= set(tables)
    assert "curves" not in tables


@pytest.fixture(scope="module")
def from_the_print():
    return work_tables(sources_of({}))[0]


def test_figure_2_4_has_curves_of_the_stated_means(from_the_print):
    for mean, curve in from_the_print["liu_jordan"].groupby("nominal_kt"):
        middles = curve["kt"].rolling(2).mean()
        assert (middles * curve["share_below"].diff()).sum() == pytest.approx(mean, abs=0.003)


def test_figure_6_7_settles_where_the_thesis_says(from_the_print):
    """Section 6.4: about 6 % for ca = 1 and cb = 2, and under 1 % for ca = 1.2 and cb = 5."""
    small, large = from_the_print["long_run"].groupby(["ca", "cb"]).last().itertuples()
    assert (small.Index, large.Index, small.days // 365) == ((1, 2), (1.2, 5), 40)
    assert small.llp == pytest.approx(0.06, abs=0.01)
    assert large.llp < 0.01


def test_the_printed_libraries_keep_their_misprints_beside_the_corrections(from_the_print):
    cells = from_the_print["printed_libraries"].set_index(["library", "matrix", "row", "column"])
    assert len(cells) == (20 + 10 + 10 + 20 + 10) * 102
    misprint = cells.loc["mtm3", 9, 7, "p8"]
    assert (misprint["printed"], misprint["ours"]) == (".337", pytest.approx(0.387, abs=0.001))
    assert misprint["correction"]
    lost = cells.loc["mtm4", 2, 1, "p1"]
    assert (lost["printed"], "is lost" in lost["stand_in"]) == ("", True)


def test_adaro_counts_the_five_fullest_years():
    daily = autoregressive_table(8, seed=1)
    daily.loc[["2002-03-10", "2008-03-10"], "kt"] = np.nan
    tables, _ = work_tables(sources_of({"roof": aggregate(daily)}, work="adaro"))
    assert tables["records"][["first_year", "last_year"]].to_numpy().tolist() == [[2003, 2007]]
    matrices = tables["matrices"]
    assert matrices["transitions"].sum() == len(pd.date_range("2003-01-02", "2007-12-31"))
    sums = matrices.query("transitions > 0").filter(regex=r"^p\d").sum(axis=1)
    assert sums.to_numpy() == pytest.approx(1)
