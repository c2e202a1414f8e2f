import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from studies import MADRID_KT, ROOT, run_study, write_study

SHEET = f"""station,name,files,years,latitude,longitude,monthly_kt
hill,São João <A&B>,example:wageningen.csv,1980-1983,51.97,5.67,
../x,=1+1,,,40.58,-3.75,{MADRID_KT}
broken,"<script>alert(1)</script>",broken.zip,,-30,-51,
"""


@dataclass
class Study:
    folder: Path
    python: str
    first_run: object = None

    @property
    def results(self):
        return self.folder / "results"

    @property
    def options(self):
        return {"python": self.python, "environment": {"PYTHONPATH": str(self.folder / "src")}}


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """A finished study in a copy of the project, with spaces and accents in every path."""
    folder = tmp_path_factory.mktemp("workflow") / "estação solar"
    for name in ("src", "workflow", "profiles", "resources"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("Snakefile", "environment.yml"):
        shutil.copy2(ROOT / name, folder / name)
    (folder / "meu python").symlink_to(sys.prefix)
    (folder / "broken.zip").write_bytes(b"PK\x03\x04 and then nothing of use")
    write_study(folder, SHEET, keep=["size"], figure_formats=["png", "svg"])
    study = Study(folder, str(folder / "meu python" / Path(sys.executable).relative_to(sys.prefix)))
    study.first_run = run_study(folder, "--cores", "2", **study.options)
    return study
