"""A reanalysis is named, warned of, and not corrected as a satellite's series would be."""

import json
from dataclasses import replace

import numpy as np
import pytest
from provider_files import PLACE, pvgis_series
from satellite_services import pvgis_hours, pvgis_reply, serving
from station_files import daily_weather

from heliosynth import HeliosynthWarning, Record
from heliosynth.filling import adapt_record
from heliosynth.generators import station_climate
from heliosynth.output import load_model, save_model
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.readers import declare_origin, fetch_satellite_reply
from heliosynth.sizing import SizingSettings, designs_in_words, size_system

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
DAYS = daily_weather(days=730)
UNCHECKED = QualitySettings(check_health=False)


def reply_from(database):
    content = json.loads(pvgis_reply())
    # PVGIS's temperature is a reanalysis's wherever its radiation comes from.
    content["inputs"]["meteo_data"] = {"radiation_db": database, "meteo_db": "ERA5"}
    return json.dumps(content)


@pytest.mark.parametrize(
    ("database", "reanalysis"),
    [("PVGIS-ERA5", True), ("PVGIS-COSMO", True), ("PVGIS-SARAH3", False), ("PVGIS-NSRDB", False)],
)
def test_pvgis_files_name_their_database(read, database, reanalysis):
    head = f"Radiation database:\t{database}\nSlope"
    table = pvgis_series(pvgis_hours()[:240]).replace("Slope", head)
    for record in (read(reply_from(database)), read(table)):
        assert (record.satellite, record.reanalysis) == (True, reanalysis)
        assert f"from {database}" in " ".join(record.reading_in_words())


def test_a_fetched_reanalysis_is_warned_of_also_from_the_cache(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path) as server:
        server.answers = [reply_from("PVGIS-ERA5").encode()]
        for _ in range(2):
            with pytest.warns(HeliosynthWarning, match="database PVGIS-ERA5, which is a reanal"):
                reply = fetch_satellite_reply(PLACE, "pvgis", url=server.url)
        assert (reply.database, reply.record.reanalysis) == ("PVGIS-ERA5", True)
        assert len(server.asked) == 1


@pytest.mark.parametrize(
    ("source", "reanalysis"),
    [
        *((one, True) for one in ("ERA5", "MERRA-2", "Open-Meteo", "PVGIS-ERA5", "reanalysis")),
        *((one, False) for one in ("NASA POWER", "PVGIS", "satellite", "satellite or reanalysis")),
    ],
)
def test_a_column_of_sources_tells_a_reanalysis(read, source, reanalysis):
    record = read(DAYS[:40].assign(source=source).to_csv())
    assert (record.satellite, record.reanalysis) == (True, reanalysis)
    assert not declare_origin(record, satellite=False).reanalysis


def estimated(days=DAYS, **origin):
    return validate_record(Record(PLACE, days, "daily", satellite=True, **origin), UNCHECKED)


def test_a_reanalysis_is_fitted_as_it_is_but_has_a_wider_range(tmp_path):
    record = estimated(reanalysis=True)
    with pytest.warns(HeliosynthWarning, match="correction for satellites is not applied"):
        model = station_climate(PLACE, record=record).model()
    measured = station_climate(PLACE, daily=daily_totals(record)).model()
    assert model == measured.model_copy(update={"satellite": True, "reanalysis": True})
    corrected = station_climate(PLACE, record=estimated()).model()
    assert np.mean(corrected.monthly_kt) < np.mean(model.monthly_kt)

    system = SizingSettings(years=100, battery_days=8)
    design, narrower = (size_system(one, system)[0] for one in (model, measured))
    assert design.array_high_wp > narrower.array_high_wp
    assert "years of reanalysis days" in " ".join(designs_in_words([design], model, system).split())

    for one, version in [(model, 5), (corrected, 2)]:
        save_model(one, tmp_path / "model.json")
        assert json.loads((tmp_path / "model.json").read_bytes())["format_version"] == version
        assert load_model(tmp_path / "model.json") == one


def test_adaptation_leaves_an_unbiased_reanalysis_as_it_is():
    noise = np.random.default_rng(0).normal(1, 0.03, 365)
    first_year = DAYS[:365].assign(ghi_wh_m2=DAYS["ghi_wh_m2"][:365] * noise)
    ground = replace(estimated(first_year), satellite=False)
    adaptation = adapt_record(estimated(reanalysis=True), ground)
    assert adaptation.reanalysis
    np.testing.assert_allclose(
        *adaptation.daily[["adapted_kt", "satellite_kt"]].T.values, rtol=0.02
    )
