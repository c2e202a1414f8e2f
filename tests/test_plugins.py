"""Plug-ins from files and from installed packages. Those that register run in their own process."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import heliosynth
from heliosynth import InputError, load_plugins

FORMAT = """
import pandas as pd
from heliosynth import Site
from heliosynth.readers import FileContents, register_format

def read(file):
    if not file.text.startswith("DAYS"):
        return None
    values = [float(word) for word in file.text.split()[1:]]
    frame = pd.DataFrame({"ghi": values}, pd.date_range("2020-03-01", periods=len(values)))
    return FileContents(frame, site=Site(10), unit="kWh/m2")

register_format("Days in a row", read)
"""
CLEAN = ("-m", "heliosynth", "clean", "days.txt", "--output", "days.csv")


def python(folder, *arguments):
    """Run Python in a folder that is also on its path, as site-packages is."""
    (folder / "days.txt").write_text("DAYS 5.1 6.2 4.3 6.6")
    path = os.pathsep.join([str(Path(heliosynth.__file__).parents[1]), str(folder)])
    command, environment = [sys.executable, *arguments], os.environ | {"PYTHONPATH": path}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=False
    )


def install(folder, name, code):
    (folder / f"{name}.py").write_text(code)
    (info := folder / f"{name}-1.0.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[heliosynth.plugins]\n{name} = {name}\n")


def assert_days_were_read(folder, done):
    assert done.returncode == 0, done.stderr
    days = pd.read_csv(folder / "days.csv", comment="#")
    assert days["ghi_wh_m2"].tolist() == [5100, 6200, 4300, 6600]


def test_the_command_line_loads_each_plug_in_file(tmp_path):
    (tmp_path / "my format.py").write_text(FORMAT)
    (tmp_path / "other.py").write_text("print('other ran')")
    flags = ("--plugin", "my format.py", "--plugin", "other.py")
    done = python(tmp_path, *CLEAN[:2], *flags, *CLEAN[2:])
    assert_days_were_read(tmp_path, done)
    assert "other ran" in done.stdout


def test_an_installed_plug_in_needs_no_flag_and_a_broken_one_only_warns(tmp_path):
    install(tmp_path, "broken_plug", "import no_such_module")
    install(tmp_path, "days_plug", FORMAT)
    done = python(tmp_path, *CLEAN)
    assert_days_were_read(tmp_path, done)
    assert "Warning: The installed plug-in 'broken_plug'" in done.stderr
    assert "Traceback" not in done.stderr


def test_help_loads_no_plug_in_and_no_heavy_library(tmp_path):
    install(tmp_path, "days_plug", FORMAT)
    done = python(tmp_path, "-X", "importtime", "-m", "heliosynth", "--help")
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "--plugin FILE" in done.stdout
    assert "typer" in imported
    assert imported.isdisjoint({"days_plug", "pandas", "numpy", "heliosynth._plugins"})


def test_a_file_runs_once_under_any_path_and_may_define_dataclasses(tmp_path, capsys, monkeypatch):
    code = "from __future__ import annotations\nfrom dataclasses import dataclass\n"
    code += "@dataclass\nclass Año:\n    x: int\nprint(Año(1))"
    (tmp_path / "own.py").write_text(code, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    load_plugins([tmp_path / "own.py", "own.py"])
    load_plugins(["./own.py"])
    assert capsys.readouterr().out == "Año(x=1)\n"


def test_one_path_need_not_be_in_a_list(tmp_path, capsys):
    (tmp_path / "own.py").write_text("print('ran')")
    load_plugins(str(tmp_path / "own.py"))
    assert capsys.readouterr().out == "ran\n"


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = 1\ndef f(:\n", "line 2: SyntaxError"),
        ("def f():\n    return 1 / 0\n\nf()\n", "line 2: ZeroDivisionError"),
        ("\n\nimport no_such_module\n", "line 3: ModuleNotFoundError"),
        ("import sys\nsys.exit(0)\n", "line 2: SystemExit"),
    ],
)
def test_a_broken_file_is_named_with_its_line_and_loads_once_mended(
    tmp_path, capsys, code, message
):
    (path := tmp_path / "own.py").write_text(code)
    with pytest.raises(InputError, match=rf"own\.py, {message}"):
        load_plugins([path])
    path.write_text("print('mended')")
    load_plugins([path])
    assert capsys.readouterr().out == "mended\n"


def test_a_missing_file_is_bad_input(cli, tmp_path):
    result = cli("--plugin", tmp_path / "absent.py", "clean", "x.csv")
    assert result.status == 2
    assert "There is no plug-in file" in result.err
