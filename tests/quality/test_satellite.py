"""The health checks on a series that has no sensor."""

from dataclasses import replace

import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record, spoiled

from heliosynth import Record, Site
from heliosynth.quality import QualitySettings, validate_record

YEARS = daily_record(6 * 365)


def as_satellite(record, settings=None):
    return validate_record(replace(record, satellite=True), settings)


@pytest.mark.parametrize(
    ("first", "last", "change", "said"),
    [
        ("2019", "2020", lambda ghi: 0.8 * ghi, "changes its source"),
        ("2019", "2024", lambda ghi: 0.65 * ghi, "below a clear sky"),
        ("2021-01-01", "2021-03-31", lambda ghi: 0.55 * ghi, None),
        ("2021-06-01", "2021-06-08", lambda _: 3000.0, "stays at 3000"),
    ],
)
def test_what_condemns_a_sensor_costs_a_satellite_no_day(first, last, change, said):
    record = spoiled(YEARS, first, last, change)
    assert not validate_record(record).valid.all()
    validated = as_satellite(record, QualitySettings(correct=True))
    assert validated.satellite
    assert validated.valid.all()
    assert validated.frame["ghi_wh_m2"].equals(record.frame["ghi_wh_m2"])
    assert validated.events["status"].tolist() == ["flagged"] * bool(said)
    assert all(said in sentence for sentence in validated.events["sentence"])


@pytest.mark.parametrize(
    ("record", "first", "last", "change", "kind"),
    [
        (YEARS, "2022", "2022", lambda ghi: ghi / 3.6, "unit"),
        (YEARS, "2022-01", "2022-03", lambda _: 3000.0, "stuck"),
        (hourly_record(60), "2019-02-01", "2019-02-02", lambda _: 0.0, "stuck"),
    ],
)
def test_a_damaged_file_is_still_found_out(record, first, last, change, kind):
    suspect = as_satellite(spoiled(record, first, last, change)).frame["suspect"]
    assert (suspect[first:last] == kind).mean() > 0.5


def test_no_real_series_of_days_loses_one(real_data):
    folder = real_data / "satellite"
    sites = pd.read_csv(folder / "stations.tsv", sep="\t", index_col="station")
    for name in ("colombia_timbio", "india_chikmagalur", "algeria_el_oued", "australia_darwin"):
        days = pd.read_csv(folder / f"{name}.csv", index_col="date", parse_dates=True).asfreq("D")
        frame = (days["ghi_mj_m2"] / 0.0036).rename("ghi_wh_m2").to_frame()
        record = Record(Site(*sites.loc[name, ["latitude", "longitude"]]), frame, "daily")
        assert (validate_record(record).frame["suspect"] != "").any()
        assert (as_satellite(record).frame["suspect"] == "").all()
