"""Settings of the statistical stages."""

from typing import Literal

from pydantic import Field

from heliosynth._settings import Settings


class BoxJenkinsSettings(Settings):
    """How the ARMA model is identified."""

    mapping: Literal["analytic", "empirical"] = "analytic"
    """The Gaussian mapping whose series is modelled: Hollands-Huget, or the record's own ranks."""
    max_ar_order: int = Field(default=2, ge=0, le=4)
    """The highest autoregressive order p that is tried."""
    max_ma_order: int = Field(default=2, ge=0, le=4)
    """The highest moving-average order q that is tried."""
    criterion: Literal["bic", "aic"] = "bic"
    """What picks the order among the models whose residuals pass the Ljung-Box test."""
    lags: int = Field(default=20, ge=10, le=90)
    """Days of autocorrelation that are shown, and that the Ljung-Box test covers."""


class DistributionSettings(Settings):
    """How distributions are fitted and tested."""

    resamples: int = Field(default=199, ge=0, le=99_999)
    """Samples drawn and refitted for each bootstrap p-value; 0 leaves the bootstrap out."""
    rank_by: Literal["ks", "aic", "anderson_darling"] = "ks"
    """What orders the fits. Souza and others use the Kolmogorov-Smirnov test."""
    min_irradiance_w_m2: float = Field(default=10.0, ge=0, le=200)
    """Hours below this irradiance are left out of a day's mean, as in Souza and others."""
