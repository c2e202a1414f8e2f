import gzip
import hashlib
import json
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from email.utils import formatdate
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from provider_files import PLACE
from satellite_services import Answer, power_days, power_reply, pvgis_hours, pvgis_reply, serving

from heliosynth import HeliosynthWarning, InputError, Site
from heliosynth.readers import fetch_satellite, fetch_satellite_reply
from heliosynth.readers._online import reply_cache
from heliosynth.readers._online.services import SERVICES

pytestmark = pytest.mark.filterwarnings("error::heliosynth.HeliosynthWarning")
HERE = Site(PLACE.latitude, PLACE.longitude)
YEAR = power_days()[:365]
POWER_PATH, PVGIS_PATH = "/api/temporal/daily/point", "/api/v5_3/seriescalc"


@pytest.fixture
def server(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path / "cache é") as server:
        yield server


def fetch(server, site=HERE, source="nasa-power", **options):
    return fetch_satellite(site, source, url=server.url, **options)


def cached(server):
    return sorted(server.cache.glob("replies/[!.]*"))


@pytest.mark.parametrize("unit", ["MJ/m^2/day", "kW-hr/m^2/day"])
def test_power_gives_the_days_that_were_served_in_the_replys_own_unit(server, unit):
    server.answers = [power_reply(unit=unit)]
    record = fetch(server, Site(40.4, -75.3, name="Hut"))
    assert (record.satellite, record.site) == (True, Site(40.4, -75.3, 120, "Hut"))
    np.testing.assert_allclose(record.frame["ghi_wh_m2"], power_days())
    assert record.frame.loc["2005-07-15", ["temp_air_c", "wind_speed_m_s"]].tolist() == [21, 4.5]
    assert [*record.sources.values()] == [hashlib.sha256(server.answers[0]).hexdigest()]
    (asked,) = server.asked
    query = {key: value for key, (value,) in parse_qs(urlsplit(asked).query).items()}
    assert (query["latitude"], query["longitude"]) == ("40.4", "-75.3")
    assert (query["start"], query["end"]) == ("20010101", "20251231")


def test_pvgis_gives_the_hours_that_were_served_and_a_short_series_is_warned_of(server):
    server.answers = [pvgis_reply()]
    with pytest.warns(HeliosynthWarning, match="PVGIS sent only 1.0 years"):
        record = fetch(server, source="pvgis")
    assert server.asked[0].startswith(f"{PVGIS_PATH}?lat=40.5&lon=-75.25&angle=0&")
    columns = ["ghi_wh_m2", "temp_air_c"]
    np.testing.assert_allclose(record.frame[columns], pvgis_hours()[columns])


@pytest.mark.parametrize(
    ("source", "given", "path"),
    [
        *(("nasa-power", one, POWER_PATH) for one in ("", "/", "/api/", "/api/temporal/daily")),
        ("nasa-power", f"{POWER_PATH}/", POWER_PATH),
        ("nasa-power", "/mirror", "/mirror/temporal/daily/point"),
        ("nasa-power", "/saved.json", "/saved.json"),
        *(("pvgis", one, PVGIS_PATH) for one in ("", "/api", "/api/v5_3/", PVGIS_PATH)),
        ("pvgis", "/api/v5_2", "/api/v5_2/seriescalc"),
        ("pvgis", "/api/seriescalc", "/api/seriescalc"),
    ],
)
def test_a_host_a_root_and_an_endpoint_lead_to_the_series(server, source, given, path):
    assert SERVICES[source].request(HERE, server.url + given).startswith(f"{server.url}{path}?lat")


def test_an_endpoints_own_query_is_kept_but_cannot_tilt_the_plane(server):
    request = SERVICES["pvgis"].request(HERE, f"{server.url}{PVGIS_PATH}?startyear=2015&angle=30")
    query = parse_qs(urlsplit(request).query)
    assert (query["startyear"], query["angle"]) == (["2015"], ["0"])


def test_bad_arguments_are_refused_before_any_request(server):
    with pytest.raises(InputError, match="Did you mean 'nasa-power'"):
        fetch(server, source="nasa_power")
    with pytest.raises(InputError, match="--lon"):
        fetch(server, Site(40.5))
    for address in (server.url.removeprefix("http://"), f"{server.url}x"):
        with pytest.raises(InputError, match="no web address"):
            SERVICES["pvgis"].request(HERE, address)
    assert not server.asked


def test_a_rerun_is_offline_and_the_cache_holds_the_reply_as_it_came(server):
    first = fetch_satellite_reply(HERE, "nasa-power", url=server.url)
    server.close()
    assert fetch(server).frame.equals(first.record.frame)
    about, reply = cached(server)
    assert reply.read_bytes() == first.body == power_reply()
    assert json.loads(about.read_text()) == {
        "format_version": 1,
        "url": server.url + server.asked[0],
        "fetched": str(first.fetched),
        "sha256": hashlib.sha256(power_reply()).hexdigest(),
    }
    assert (datetime.now(UTC).date() - first.fetched).days in (0, 1)


def test_only_a_refresh_asks_again_and_a_failed_one_keeps_the_old_reply(server):
    server.answers = [power_reply(), Answer(status=404), power_reply(power_days(seed=1))]
    old = fetch(server).sources
    with pytest.raises(InputError, match="404"):
        fetch(server, refresh=True)
    assert fetch(server).sources == old
    new = fetch(server, refresh=True).sources
    assert fetch(server).sources == new != old
    assert len(server.asked) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda about, reply: reply.write_bytes(reply.read_bytes().replace(b"4.5", b"5.5", 1)),
        lambda about, reply: reply.unlink(),
        lambda about, reply: about.write_text("{"),
        lambda about, reply: about.write_text("[]"),
    ],
)
def test_a_damaged_entry_is_noticed_and_replaced(server, damage):
    frame = fetch(server).frame
    damage(*cached(server))
    with pytest.warns(HeliosynthWarning, match="cached reply .* is damaged"):
        assert fetch(server).frame.equals(frame)
    fetch(server)
    assert len(server.asked) == 2


def test_a_later_releases_entry_is_left_alone(server):
    fetch(server)
    cached(server)[0].write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="Upgrade"):
        fetch(server)


def test_the_cache_is_the_arguments_the_variables_or_the_users(server, tmp_path, monkeypatch):
    fetch(server, cache_folder=tmp_path / "given")
    monkeypatch.delenv("HELIOSYNTH_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    fetch(server)
    folders = {str(path.parent.relative_to(tmp_path)) for path in tmp_path.rglob("*.reply")}
    assert folders == {"given/replies", "user/heliosynth/replies"}


def test_a_cache_that_cannot_be_written_moves_among_the_temporary_files(server, monkeypatch):
    server.cache.write_text("A file bars the way, even to root.")
    monkeypatch.setattr(tempfile, "tempdir", str(server.cache.parent))
    with pytest.warns(HeliosynthWarning, match="cannot be written.*HELIOSYNTH_CACHE"):
        fetch(server)
    fetch(server)
    assert len(server.asked) == 1


def test_trailing_fill_values_are_cut_off_and_many_within_are_warned_of(server):
    days = power_days(12)
    server.answers = [
        power_reply(days.mask((days.index > "2012-12-24") | (days.index.year == 2005)))
    ]
    with pytest.warns(HeliosynthWarning, match="fill values for 8%"):
        ghi = fetch(server).frame["ghi_wh_m2"]
    assert (str(ghi.index[-1].date()), ghi.isna().sum()) == ("2012-12-24", 365)


def test_a_reply_of_a_nearby_place_is_used_with_a_warning(server):
    with pytest.warns(HeliosynthWarning, match=r"for 40.5, -75.25, which is 167 km from 42, -75"):
        assert fetch(server, Site(42, -75.25)).site.latitude == 42


@pytest.mark.parametrize(
    ("source", "answer", "reason"),
    [
        ("nasa-power", power_reply(YEAR * np.nan), "has no values"),
        ("nasa-power", power_reply(YEAR * 0), "0 days"),
        ("nasa-power", power_reply(YEAR[:200]), "200 days, too few"),
        ("nasa-power", power_reply(YEAR * 10), "MJ/m2"),
        ("nasa-power", power_reply(YEAR, at=Site(40.5, 75.25)), "40.5, 75.25, .* from 40.5, -75"),
        ("nasa-power", b"<html><title>Down for\nrepair</title>", 'web page, "Down for repair"'),
        ("nasa-power", b"", "empty"),
        ("nasa-power", b'{"messages": ["No data today."]}', "No data today"),
        ("nasa-power", power_reply(YEAR)[:4000], "truncated"),
        ("nasa-power", Answer(power_reply(YEAR), headers={"Content-Length": 10**6}), "broke"),
        ("nasa-power", pvgis_reply(), "not in NASA POWER's format"),
        ("pvgis", pvgis_reply().replace(b'"value": 0', b'"value": 30'), "tilted"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_reply_is_neither_used_nor_cached(server, source, answer, reason):
    server.answers = [answer]
    with pytest.raises(InputError, match=reason):
        fetch(server, source=source, retries=0)
    assert not cached(server)


def test_passing_failures_are_retried_after_pauses_that_double_or_are_asked_for(server):
    in_a_minute = formatdate(time.time() + 60, usegmt=True)
    server.answers = [
        *(Answer(status=status) for status in (429, 529, 503)),
        *(Answer(status=429, headers={"Retry-After": wait}) for wait in (45, in_a_minute, "soon")),
        power_reply()[:999],
        power_reply(),
    ]
    assert len(fetch(server, retries=7).frame) == len(power_days())
    assert server.pauses_s == [1, 2, 4, 45, pytest.approx(50, abs=11), 30, 30]


@pytest.mark.parametrize(
    ("answer", "said", "tries"),
    [
        (Answer(b'{"messages": ["Too early.", "See docs."]}', 422), '"Too early. See docs."', 1),
        (Answer(b'{"detail": [{"loc": ["query", "end"], "msg": "Bad"}]}', 422), '"end: Bad"', 1),
        (Answer(b'{"message": "Over the sea", "status": 400}', 400), '"Over the sea"', 1),
        (Answer(b"Over\x1bloaded", 529), '529, and said "Over loaded"', 4),
        (Answer(status=429, headers={"Retry-After": 3600}), "pause of 60 minutes", 1),
    ],
)
def test_the_services_own_message_is_passed_on(server, answer, said, tries):
    server.answers = [answer]
    with pytest.raises(InputError, match=said):
        fetch(server)
    assert len(server.asked) == tries


def test_many_jobs_keep_to_the_limit_and_ask_once_for_each_place(server, monkeypatch):
    server.answers = [Answer(power_reply(YEAR), delay_s=0.1)]
    sites = [Site(40.5 + step / 100, -75.25) for step in range(10)] * 2
    with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(len(sites)) as jobs:
        # The warnings' filters are not safe in threads, and a study's jobs are processes.
        monkeypatch.setattr(warnings, "warn", lambda *_, **__: None)
        list(jobs.map(lambda site: fetch(server, site), sites))
    assert len(server.asked) == 10
    assert server.most_open <= reply_cache._LANES < 5


def test_the_names_of_the_sources_need_no_heavy_library():
    code = (
        "import sys; from heliosynth.readers import SATELLITE_SOURCES as names;"
        "print(*names, *{'numpy', 'pandas', 'requests'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]) == b"nasa-power pvgis\n"


def test_saved_replies_give_their_own_totals(server, real_data):
    def served(name, site, source):
        body = (real_data / "replies" / name).read_bytes()
        server.answers = [gzip.decompress(body) if name.endswith(".gz") else body]
        with warnings.catch_warnings(action="ignore"):  # They are all short.
            return fetch(server, site, source).frame

    days = served("power_daily_solar.json", Site(12.97, 77.6), "nasa-power")
    mj_m2 = json.loads(server.answers[0])["properties"]["parameter"]["ALLSKY_SFC_SW_DWN"]
    np.testing.assert_allclose(days["ghi_wh_m2"] * 0.0036, [*mj_m2.values()])
    days = served("power_daily_solar.csv", Site(38.3, 48.85), "nasa-power")
    assert days["ghi_wh_m2"].iloc[0] == pytest.approx(7.75 / 0.0036)
    assert days["ghi_wh_m2"].notna().all()
    hours = served("pvgis_seriescalc_horizontal.json.gz", Site(45, 8), "pvgis")
    total_wh_m2 = sum(row["G(i)"] for row in json.loads(server.answers[0])["outputs"]["hourly"])
    assert hours["ghi_wh_m2"].sum() == pytest.approx(total_wh_m2)
    for name, site, source, reason in [
        ("power_daily_all_fill.json", Site(13, 77.6), "nasa-power", "no radiation"),
        ("power_climatology.csv", Site(13, 77.6), "nasa-power", "no radiation"),
        ("pvgis_seriescalc_small.json", Site(45.01, 8), "pvgis", "tracking"),
    ]:
        with pytest.raises(InputError, match=reason):
            served(name, site, source)
