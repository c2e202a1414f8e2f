from types import SimpleNamespace

import numpy as np
import pytest
from sensor_records import daily_record, hourly_record, spoiled

from heliosynth._report.stages.validate import codes, health
from heliosynth.quality import validate_record


def stored(validated):
    """Stand in for the stage's tables."""
    return SimpleNamespace(validated=lambda: validated, table=vars(validated).get)


def test_one_impossible_hour_stays_visible_in_ten_years():
    stamp = "2022-03-03 15:00"
    validated = validate_record(spoiled(hourly_record(3650), stamp, stamp, lambda _: 9000.0))
    picture = codes(stored(validated)).axes[0].images[0].get_array()
    assert picture.shape[1] <= 800
    assert np.argwhere(picture == picture.max())[:, 0].tolist() == [11]


@pytest.mark.parametrize(("build", "panels"), [(hourly_record, 3), (daily_record, 1)])
def test_the_health_figure_shows_each_check_and_each_fault(build, panels):
    validated = validate_record(spoiled(build(), "2019-04-01", "2019-04-20", lambda _: 0.0))
    figure = health(stored(validated))
    assert len(figure.axes) == panels
    assert "suspect: stuck" in [text.get_text() for text in figure.legends[0].get_texts()]
