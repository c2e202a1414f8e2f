"""An install and a home that cannot be written, as in a container or on a cluster."""

import os
import re
import shlex
import subprocess
import sys

import pytest
from studies import MADRID_KT, ROOT, in_own_mounts, run_study, write_study

from heliosynth import _caches

SIZE = f"size --lat 40.58 --kt {MADRID_KT.replace(' ', ',')} --load-wh 1000 --battery-days 3"
VARIABLES = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR", "NUMBA_CACHE_DIR")


def read_only_but(*writable):
    """Return a wrapper under which every file system is read-only, but for some folders."""
    script = f"unset {' '.join(VARIABLES)}\n"
    script += 'findmnt -rno TARGET | while read -r m; do mount -o remount,bind,ro "$m"; done 2>&-\n'
    for folder in (shlex.quote(str(path)) for path in writable):
        script += f"mount --bind {folder} {folder}; mount -o remount,bind,rw {folder}\n"
    closed = f'"$HOME" /tmp /var/tmp {shlex.quote(str(ROOT / "src/heliosynth"))}'
    script += f'for f in {closed}; do if [ -w "$f" ]; then echo "$f is open"; exit 9; fi; done\n'
    return in_own_mounts(f'{script}cd "$PWD" && exec "$@"')


def heliosynth(line, wrapper, folder, **variables):
    command = [*wrapper, sys.executable, "-m", "heliosynth", *line.split()]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_size_works_with_nowhere_to_write(cli, tmp_path):
    line = f"{SIZE} --llp 0.01 --seed 1"
    assert heliosynth(line, read_only_but(), tmp_path) == cli(*line.split()).out
    assert list(tmp_path.iterdir()) == []


def test_kernels_are_cached_among_the_temporary_files(tmp_path):
    heliosynth(f"{SIZE} --llp 0.01", read_only_but(tmp_path), ROOT, TMPDIR=str(tmp_path))
    assert list(tmp_path.glob("heliosynth-cache-*/numba/sizing*/*.nbi"))


def test_a_study_needs_only_its_own_folder(tmp_path):
    write_study(tmp_path, f"station,latitude,monthly_kt\nmadrid,40.58,{MADRID_KT}\n")
    done = run_study(tmp_path, "results/stations/madrid/generate", wrapper=read_only_but(tmp_path))
    assert done.returncode == 0, done.stdout
    assert "matplotlib" not in done.stdout.lower()
    assert (tmp_path / "results/stations/madrid/generate/first_year.png").exists()
    assert list(tmp_path.glob(".snakemake/cache/**/fontlist*"))
    assert {path.name for path in tmp_path.iterdir()} == {".snakemake", "config", "results"}


@pytest.fixture
def variables(tmp_path, monkeypatch):
    """This process's variables, with a home and a temporary folder of the test's own."""
    kept = {name: value for name, value in os.environ.items() if name not in VARIABLES}
    monkeypatch.setattr(os, "environ", kept | {"HOME": str(tmp_path / "home")})
    monkeypatch.setattr(_caches.tempfile, "tempdir", str(tmp_path))
    return os.environ


def test_a_writable_home_is_used_as_ever(variables):
    _caches.redirect_caches()
    assert variables.keys().isdisjoint(VARIABLES)


def test_a_folder_that_others_can_write_is_not_taken_for_the_cache(variables, tmp_path):
    (tmp_path / "home").write_text("a file, in which no folder can be made")
    shared = tmp_path / f"heliosynth-cache-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    _caches.redirect_caches()
    assert variables["XDG_CACHE_HOME"].startswith(str(tmp_path / ".heliosynth-cache-"))


def test_no_kernel_asks_numba_for_a_cache_by_itself():
    sources = (ROOT / "src").rglob("*.py")
    asking = [path.name for path in sources if re.search(rb"\bcache=True", path.read_bytes())]
    assert asking == ["_caches.py"]
