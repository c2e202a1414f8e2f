import warnings

import pytest
from station_files import SITE

from heliosynth._errors import HeliosynthWarning
from heliosynth._setting_names import naming
from heliosynth.cli._flag_names import FLAG_NAMES
from heliosynth.readers import ReadOptions, read_record


class Reader:
    """Save text as a file and read it at ``SITE``, keeping what the user is told."""

    def __init__(self, folder):
        self.folder = folder
        self.told = ""

    def save(self, content, name="station.csv"):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def __call__(self, content, site=SITE, years=None, **options):
        paths = self.save(content) if isinstance(content, str | bytes) else content
        position = {"latitude": site.latitude, "longitude": site.longitude} if site else {}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("error")
            warnings.simplefilter("always", HeliosynthWarning)
            record = read_record(paths, ReadOptions(**position | options), years=years)
        self.told = " ".join(str(warning.message) for warning in caught)
        return record


@pytest.fixture(autouse=True)
def _messages_as_on_the_command_line():
    with naming(FLAG_NAMES):
        yield


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("São João"))
