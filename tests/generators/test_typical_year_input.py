"""A model that is fitted to a typical year does not call it measured."""

import pytest
from daily_tables import SITE, autoregressive_table

from heliosynth.generators import station_climate

YEAR = autoregressive_table(1)


@pytest.mark.parametrize("method", ["persistent", "graham", "mtm3", "two-state"])
@pytest.mark.parametrize(
    ("origin", "said"),
    [
        ({}, "The model rests on 1.0 years of measured days."),
        ({"typical_year": True}, "The model rests on a typical year (partly modelled)."),
        ({"typical_year": True, "satellite": True}, "The model rests on a satellite's typical"),
    ],
)
def test_the_sentence_names_the_origin(method, origin, said):
    model = station_climate(SITE, daily=YEAR, **origin).model(method)
    assert model.input_in_words().startswith(said)
