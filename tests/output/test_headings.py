"""The headings under which the report shows columns."""

import re
import tomllib

import pytest

from heliosynth._bundle import bundled
from heliosynth._report.pages.headings import heading
from heliosynth._report.pages.tables import table_view
from heliosynth.output import read_table, write_table
from heliosynth.output._left_out import empty_table

TABLES = tomllib.loads(bundled("workflow/schemas/tables.toml").read_text("utf-8"))
RAW = re.compile(r"_|\b(k?wh|wp|[mk]j|m2|pct|deg|hpa|km|mm|[cmswh]|kt|ghi|sd|ks|rmse|\d+d)\b")


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("array_wp", "Wp", "Array (Wp)"),
        ("mean_kt", "1", "Mean Kt"),
        ("latitude", "degree", "Latitude (°)"),
        ("p90_kwh_m2", "kWh/m2", "P90 (kWh/m²)"),
        ("temp_air_c", "degC", "Air temperature (°C)"),
        ("wind_speed_m_s", "m/s", "Wind speed (m/s)"),
        ("usable_days", "day", "Usable days"),
        ("battery_days", "day", "Battery (days of load)"),
        ("array_3d_pct", "%", "Array for a 3-day battery (%)"),
        ("r1_error", "1", "r1 error"),
        ("cost", "currency of the prices", "Cost (currency of the prices)"),
        ("fresh_snow_mm", "mm", "Fresh snow (mm)"),
    ],
)
def test_headings(name, unit, expected):
    assert str(heading(name, unit)) == expected


@pytest.mark.parametrize("stage", TABLES)
def test_every_column_of_a_stage_has_a_heading_of_its_own_with_its_unit(stage, tmp_path):
    for name in TABLES[stage]:
        write_table(empty_table(TABLES[stage][name]), path := tmp_path / "table.parquet")
        columns, units = table_view(path).columns, read_table(path).attrs["units"]
        assert len({column.heading for column in columns}) == len(columns) > 0
        for column in columns:
            label, unit = column.heading
            assert not RAW.search(label), column.name
            if units.get(column.name, "1") != "1":
                assert unit or re.search("days|years|hours", label.lower()), column.name
