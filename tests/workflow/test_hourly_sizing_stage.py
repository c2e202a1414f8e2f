import os

import pytest
from studies import MADRID_KT, planned_jobs, run_study, write_study

from heliosynth.output import StageTables, read_summary

SHEET = f"station,latitude,longitude,monthly_kt\nmadrid,40.4,-3.7,{MADRID_KT}\n"
TARGET = ("--", "results/stations/madrid/size")


def write(folder, profile):
    write_study(
        folder,
        SHEET,
        keep=["size"],
        generate={"years": 5, "methods": ["persistent"]},
        sizing={
            "years": 100,
            "record_years": 1,
            "battery_days": 2,
            "load_profile": profile,
            "tilt_deg": "best",
            "temp_air_c": 30,
        },
    )


def test_a_file_of_the_load_is_an_input_of_the_stage(tmp_path):
    load = tmp_path / "my load.csv"
    load.write_text("hora;kW\n" + "".join(f"{h};0,{5 if h == 20 else 1}\n" for h in range(24)))
    write(tmp_path, load.name)
    done = run_study(tmp_path, "--cores", "1", *TARGET)
    assert done.returncode == 0, done.stdout
    folder = tmp_path / "results/stations/madrid/size"
    size, summary = StageTables.in_folder(folder), read_summary(folder)
    (design,) = size.table("design").itertuples()
    assert design.failure_days_pct == pytest.approx(1, abs=0.05)
    assert design.heat_loss_pct > 5
    assert design.tilt_deg != 45, "that is the default"
    assert size.table("choices").query("battery_days == 2")["array_wp"].item() == pytest.approx(
        design.array_wp, rel=1e-3
    )
    assert len(size.table("grid")) == 220
    assert load.name in summary.inputs
    assert "highest from 20 to 21 h; values in kW, 2800 Wh a day" in summary.findings[0]
    assert "hour by hour" in summary.findings[1]
    assert f"takes {design.heat_loss_pct:.1f} %" in " ".join(summary.findings)
    assert not any("Heat is computed" in warning for warning in summary.warnings)

    load.write_text("1\n" * 24)
    os.utime(load, (0, 0))
    assert planned_jobs(tmp_path, *TARGET) == {("size", "madrid"), ("plot_size", "madrid")}


def test_a_mistyped_profile_stops_the_study_at_once(tmp_path):
    write(tmp_path, "evenin")
    done = run_study(tmp_path, "--dry-run")
    assert done.returncode == 2
    assert "'evenin', which is no file" in done.stdout
