import os
import zipfile
from datetime import UTC, datetime

import pytest

from heliosynth import HeliosynthWarning
from heliosynth.readers import warn_of_partial_archives

pytestmark = pytest.mark.filterwarnings("error")
LATER = (2022, 1, 10)


def archive(path, ends, made=LATER, saved=LATER):
    with zipfile.ZipFile(path, "w") as packed:
        for number, end in enumerate(ends):
            name = f"INMET_S_SC_A90{number}_VALE_01-01-{end[-4:]}_A_{end}.CSV"
            packed.writestr(zipfile.ZipInfo(name, (*made, 12, 0, 0)), "")
    os.utime(path, (0, datetime(*saved, 12, tzinfo=UTC).timestamp()))
    return path


@pytest.mark.parametrize(
    ("ends", "dates", "sign"),
    [
        (["28-02-2021", "30-11-2021"], {}, "its files end on 2021-11-30"),
        (["31-12-2021"], {"made": (2021, 12, 31)}, "it was made on 2021-12-31"),
        (["31-12-2021"], {"made": (1980, 1, 1), "saved": (2021, 6, 5)}, "saved on 2021-06-05"),
    ],
)
@pytest.mark.parametrize("name", ["2021.zip", "2021 (1).zip"])
def test_a_year_that_was_not_over_is_named_with_the_cure(tmp_path, name, ends, dates, sign):
    path = archive(tmp_path / name, ends, **dates)
    with pytest.warns(HeliosynthWarning, match=f"only part of 2021: .*{sign}.*replace it"):
        warn_of_partial_archives([path], [2020, 2021])
    warn_of_partial_archives([path], [2020])


def test_whole_years_and_other_files_pass_in_silence(tmp_path):
    (tmp_path / "2019.zip").write_text("no zip")
    paths = [
        archive(tmp_path / "2021.zip", ["15-03-2021", "31-12-2021"]),  # One station was closed.
        archive(tmp_path / "2020.zip", ["31-12-2020"], (1980, 1, 1), (1970, 1, 1)),
        archive(tmp_path / "2020-2021.zip", ["31-12-2020", "15-03-2021"]),
        archive(tmp_path / "A900.zip", ["15-03-2021"]),
        archive(tmp_path / "2018.zip", []),
    ]
    warn_of_partial_archives([*paths, tmp_path / "2019.zip", tmp_path / "absent.zip", tmp_path])


def test_of_the_real_archives_only_the_last_is_partial(real_data):
    with pytest.warns(HeliosynthWarning, match="part of 2025: its files end on") as caught:
        warn_of_partial_archives(sorted(real_data.glob("inmet/*.zip")), range(2000, 2026))
    assert len(caught) == 1
