"""What the shipped stations say of a site that has only twelve means."""

import json

import numpy as np

from heliosynth._bundle import bundled
from heliosynth._site import Site
from heliosynth._types import FloatArray


def expected_climate(site: Site, monthly_kt: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return each month's quantiles and correlations, pooled over months with a like mean."""
    text = bundled("resources/persistent_model.json").read_text(encoding="utf-8")
    stations = json.loads(text)["stations"]
    means, quantiles, correlations = (
        np.concatenate([station[key] for station in stations])
        for key in ("monthly_kt", "quantiles", "correlations")
    )
    weights = 1 / (1 + ((monthly_kt[:, None] - means) / 0.03) ** 4)
    weights /= weights.sum(axis=1, keepdims=True)
    return weights @ quantiles, weights @ correlations
