"""Run whole studies in other processes, and compare what they leave."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from heliosynth.output import STAGES

ROOT = Path(__file__).parents[1]
HELIOSYNTH = ("heliosynth", "run")
SNAKEMAKE = ("snakemake", "--snakefile", str(ROOT / "Snakefile"), "--cores", "2")
MADRID_KT = "0.466 0.506 0.568 0.562 0.601 0.632 0.688 0.664 0.635 0.570 0.543 0.464"


def write_study(folder, sheet, keep=(), **settings):
    """Write a study of the essential stages and those to keep."""
    skip = [name for name, stage in STAGES.items() if not stage.essential and name not in keep]
    config = {"stations": "config/sheet.csv", "skip": skip, "generate": {"years": 5}} | settings
    (folder / "config").mkdir(parents=True, exist_ok=True)
    (folder / "config" / "config.yaml").write_text(yaml.safe_dump(config))
    (folder / "config" / "sheet.csv").write_text(sheet, encoding="utf-8")


def run_study(
    folder,
    *words,
    command=HELIOSYNTH,
    python=sys.executable,
    wrapper=(),
    environment=None,
    **options,
):
    return subprocess.run(
        [*wrapper, python, "-m", *command, *words],
        cwd=folder,
        env=os.environ | (environment or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
        **options,
    )


def in_own_mounts(script):
    """Return a wrapper that runs a shell script, with the command as "$@", in a mount namespace."""
    unshare = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.call([*unshare, "true"]):
        pytest.skip("this machine gives no mount namespace")
    return [*unshare, "sh", "-c", script, "sh"]


def planned_jobs(folder, *words, **options):
    """Return (rule, station folder) of each job that a run would start."""
    done = run_study(folder, "--dry-run", *words, **options)
    assert done.returncode == 0, done.stdout
    blocks = re.findall(r"^(?:local)?rule (\w+):\n((?: {4}.*\n)+)", done.stdout, re.M)
    stations = [re.search(r"wildcards: station=([\w-]+)", block) for _, block in blocks]
    jobs = {(rule, match and match[1]) for (rule, _), match in zip(blocks, stations, strict=True)}
    return {
        job for job in jobs if not re.fullmatch(r"(hs_)?(all(_\w+)?|tables|\w+_folder)", job[0])
    }


def planned_stages(folder, station, *words, **options):
    """Return the stages that a run would compute for a station, or for the study if it is None."""
    jobs = planned_jobs(folder, *words, **options)
    return [stage for stage in STAGES if (stage, station) in jobs]


def with_plots(*stages):
    return {*stages, *(f"plot_{stage}" for stage in stages)}


def assert_same_tables(first, second):
    names = [sorted(p.relative_to(top) for p in top.rglob("*.parquet")) for top in (first, second)]
    assert names[0] == names[1] != []
    for name in names[0]:
        tables = [pd.read_parquet(top / name) for top in (first, second)]
        pd.testing.assert_frame_equal(*tables, check_exact=True, obj=str(name))
