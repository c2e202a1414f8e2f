"""Choose a chain's order from the partial autocorrelation, as Adaro and others propose."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.generators._settings import MAX_ORDER
from heliosynth.statistics import partial_autocorrelation

if TYPE_CHECKING:
    import pandas as pd

_LAGS = 10
_NORMAL_97_5 = 1.96


@dataclass(frozen=True)
class OrderChoice:
    """The PACF from lag 1 on, and the size beyond which a value is significant at 5 %."""

    pacf: FloatArray
    limit: float

    @property
    def significant_lags(self) -> int:
        """The lags before the first that is not significant."""
        return int(np.cumprod(np.abs(self.pacf) > self.limit).sum())

    @property
    def order(self) -> int:
        return min(max(self.significant_lags, 1), MAX_ORDER)


def choose_order(daily: "pd.DataFrame") -> OrderChoice:
    """Return the PACF of Kt less its calendar month's mean, since seasons are not memory."""
    kt = daily["kt"].asfreq("D")
    anomaly = (kt - kt.groupby(kt.index.month).transform("mean")).to_numpy(float)
    limit = _NORMAL_97_5 / np.sqrt(max(kt.count(), 1))
    return OrderChoice(partial_autocorrelation(anomaly, _LAGS)[1:], float(limit))
