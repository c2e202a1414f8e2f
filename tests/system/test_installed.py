"""The package as a user installs it: outside the checkout, with only its declared requirements."""

import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from studies import MADRID_KT, ROOT

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed") / "meu python é este"
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    return folder / "bin"


def built_wheel(folder):
    pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps"]
    subprocess.run([*pip, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(_folder):
    return f"git+{ROOT.as_uri()}"


def test_the_wheel_carries_the_licences_of_the_example_records(tmp_path):
    with zipfile.ZipFile(built_wheel(tmp_path)) as wheel:
        files = {name.split("/", 1)[1]: wheel.read(name) for name in wheel.namelist()}
    assert "_bundled/resources/wageningen.csv" in files
    assert files["_bundled/resources/graz.csv.gz"] == (ROOT / "resources/graz.csv.gz").read_bytes()
    assert b"License-Expression: MIT AND EUPL-1.2 AND CC-BY-SA-4.0" in files["METADATA"]
    for name in ("LICENSE", "LICENSES/EUPL-1.2.txt", "LICENSES/CC-BY-SA-4.0.txt", "NOTICE"):
        assert f"License-File: {name}\n".encode() in files["METADATA"]
        assert files[f"licenses/{name}"] == (ROOT / name).read_bytes()
    assert b"Copyright 2024 Wageningen Environmental Research" in files["licenses/NOTICE"]
    assert b"Copyright 2017-2023, SOLID Solar Energy Systems GmbH" in files["licenses/NOTICE"]


@pytest.mark.parametrize("source", [built_wheel, git_url])
def test_every_command_works_in_an_empty_folder(environment, source, tmp_path):
    pip = [environment / "python", "-m", "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "heliosynth"], check=True)
    subprocess.run([*pip, "install", source(tmp_path)], check=True)

    def heliosynth(line, folder=tmp_path):
        command = [environment / "heliosynth", *line.split()]
        return subprocess.check_output(command, cwd=folder, text=True)

    site = f"--lat 40.58 --lon -3.75 --kt {MADRID_KT.replace(' ', ',')}"
    heliosynth(f"generate {site} --years 4 --seed 1 --start-year 2001 --output made.csv")
    made = pd.read_csv(tmp_path / "made.csv")
    made["date"] = pd.to_datetime(made[["year", "month", "day"]])
    made[["date", "ghi_wh_m2"]].drop(range(40, 45)).to_csv(tmp_path / "days.csv", index=False)
    record = "days.csv --lat 40.58 --lon -3.75"
    heliosynth(f"clean {record} --output clean.parquet --daily daily.csv")
    heliosynth(f"fill {record} --output filled.csv")
    heliosynth(f"fit {record} --method aguiar --output model.json")
    heliosynth("generate --model model.json --years 2 --seed 1 --hourly --output hours.parquet")
    assert pd.read_csv(tmp_path / "daily.csv")["kt"].isna()[40:45].all()
    assert pd.read_csv(tmp_path / "filled.csv")["filled"][40:45].all()
    assert len(pd.read_parquet(tmp_path / "hours.parquet")) == 2 * 8760
    assert "normal" in heliosynth(f"distributions {record}").lower()
    assert "Wp" in heliosynth(f"size {site} --load-wh 1000 --battery-days 3 --llp 0.01")

    heliosynth("init study")
    sheet = tmp_path / "study/config/stations.tsv"
    sheet.write_text("".join(sheet.read_text("utf-8").splitlines(keepends=True)[:2]), "utf-8")
    heliosynth("run", tmp_path / "study")
    assert "Wageningen" in (tmp_path / "study/results/report/index.html").read_text("utf-8")
    assert "snakemake==" in (tmp_path / "study/requirements.txt").read_text("utf-8")
    for line in ("pin", "check", "archive study.zip"):
        heliosynth(line, tmp_path / "study")
