"""The example's pins catch a change of the default generator, and survive another processor.

`make check` compares the whole example. These tests build one station's series, which is the same
in any study that has that station.
"""

import platform
import re
import shutil

import pytest
from studies import ROOT, run_study, write_study

pytestmark = pytest.mark.xdist_group("example pins")

CHECK = ("check", "--pins", str(ROOT / "pins"), "--only", "stations/madrid/generate/persistent.*")


@pytest.fixture
def madrid(tmp_path):
    headings, *rows = (ROOT / "config/stations.tsv").read_text("utf-8").splitlines()
    (row,) = (row for row in rows if row.startswith("madrid"))
    write_study(tmp_path, f"{headings}\n{row}\n", generate={"methods": ["persistent"]})
    return tmp_path


def build_and_check(folder, **options):
    built = run_study(folder, "tables", "--cores", "1", **options)
    assert built.returncode == 0, built.stdout
    return run_study(folder, *CHECK, "--top", "1000", command=["heliosynth"], **options)


def test_a_changed_constant_in_the_default_generator_fails(madrid):
    project = madrid / "project"
    for name in ("src", "workflow", "profiles", "resources"):
        shutil.copytree(ROOT / name, project / name)
    for name in ("Snakefile", "environment.yml"):
        shutil.copy2(ROOT / name, project / name)
    options = {"environment": {"PYTHONPATH": str(project / "src")}}
    done = build_and_check(madrid, **options)
    assert done.returncode == 0, f"{done.stdout}If the change is meant, call `make pins`."

    source = project / "src/heliosynth/generators/_persistent/memory.py"
    text, count = re.subn(r"(?m)^(SPELL_DAYS = )", r"\g<1>1.001 * ", source.read_text("utf-8"))
    assert count == 1
    source.write_text(text, "utf-8")
    stale = run_study(madrid, *CHECK, command=["heliosynth"], **options)
    assert (stale.returncode, "the code of the stages generate" in stale.stdout) == (1, True)
    done = build_and_check(madrid, **options)
    assert done.returncode == 1
    assert "generate/persistent.parquet kt [" in done.stdout
    assert "Not a complete" not in done.stdout


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the levels are those of x86-64")
def test_a_build_without_avx_512_passes(madrid):
    done = build_and_check(madrid, wrapper=["bash", str(ROOT / ".ci/as-processor"), "avx2"])
    assert done.returncode == 0, done.stdout
