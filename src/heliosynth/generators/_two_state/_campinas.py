"""The case that Carvalho and Maciel publish: Campinas in 1979."""

import json

import numpy as np

from heliosynth._bundle import bundled
from heliosynth._errors import check_format_version
from heliosynth._site import Site
from heliosynth.generators._two_state._energy import monthly_kt_of_beam
from heliosynth.generators._two_state._generator import TwoStateModel, from_means
from heliosynth.solar import monthly_h0_wh_m2

_FORMAT_VERSION = 1


def campinas_model() -> TwoStateModel:
    """Return the generator as published, with the paper's alpha, delta and mean beam.

    The paper prints the beam that eq. 1 gave, not the global means, so eq. 1 is run backwards.
    """
    path = bundled("resources/campinas.json")
    inputs = json.loads(path.read_text(encoding="utf-8"))
    check_format_version(path, inputs["format_version"], _FORMAT_VERSION)
    site = Site(inputs["latitude"], inputs["longitude"], name="Campinas")
    mean_beam = 1000 * np.array(inputs["monthly_beam_kwh_m2"]) / monthly_h0_wh_m2(site.latitude)
    return from_means(
        "two-state",
        site,
        monthly_kt_of_beam(site.latitude, mean_beam),
        alpha=inputs["alpha"],
        delta=inputs["delta"],
        as_published=True,
    )
