"""PageRank as a filler of real gaps, where no true value can help to choose its parameters."""

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.filling._baselines import ClimatologyFiller
from heliosynth.filling._gaps import Estimate, Gaps, simulate_gaps, values_at
from heliosynth.filling._pagerank.method import DAY_OFFSETS, FIXED_VARIANT, VARIANTS, Variant
from heliosynth.filling._station_series import StationSeries
from heliosynth.statistics import global_performance_index, indicators

_HOURS_TO_CHOOSE_ON = 500


def window_pairs(series: StationSeries, gaps: Gaps) -> FloatArray:
    """Return each gap's pairs of hours on the days around it (Alvarez, 2018, section 4.4.2)."""
    positions = gaps.rows[:, None] + (24 * DAY_OFFSETS[:, None] + [-1, 0]).ravel()
    values = np.where(gaps.hides(positions), np.nan, values_at(series.ghi_wh_m2, positions))
    return values.reshape(len(gaps), len(DAY_OFFSETS), 2)


def all_estimates(series: StationSeries, gaps: Gaps) -> FloatArray:
    """Return each variant's estimate of each gap; NaN if even the widest window is empty."""
    from heliosynth.filling._pagerank.sweep import sweep, widened

    return widened(sweep(window_pairs(series, gaps), series.ceiling_wh_m2[gaps.rows]))


def best_variant(measured: FloatArray, estimates: FloatArray) -> tuple[int, float]:
    """Return the position in ``VARIANTS`` and the GPI of the best variant (section 4.4.8).

    Of equals, the first wins. With no hour to judge by, it is the fixed variant.
    """
    usable = ~np.isnan(estimates[:, 0])
    if not usable.any():
        return VARIANTS.index(FIXED_VARIANT), np.nan
    gpi = global_performance_index(indicators(measured[usable], estimates[usable].T))
    best = int(np.argmax(gpi.round(9)))
    return best, float(gpi[best])


class FixedPageRankFiller:
    """One variant for all gaps. An hour with no valid pair within ten days gets climatology."""

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None:
        self._series, self._fallback = series, ClimatologyFiller(series, gaps, rng)
        self.variant = self._choose(gaps, rng)

    def estimate(self, gaps: Gaps) -> Estimate:
        from heliosynth.filling._pagerank.sweep import widened_estimates

        series = self._series
        ceilings = series.ceiling_wh_m2[gaps.rows]
        ghi_wh_m2 = widened_estimates(window_pairs(series, gaps), ceilings, self.variant)
        fallback = self._fallback.estimate(gaps)
        kc = ghi_wh_m2 / series.scale_wh_m2[gaps.rows]
        return fallback._replace(kc=np.where(np.isnan(kc), fallback.kc, kc))

    def _choose(self, gaps: Gaps, rng: np.random.Generator) -> Variant:
        return FIXED_VARIANT


class BlindPageRankFiller(FixedPageRankFiller):
    """The variant with the highest GPI on known hours, put into outages like the real ones."""

    def _choose(self, gaps: Gaps, rng: np.random.Generator) -> Variant:
        series = self._series
        # Like the thesis, keep away from dawn and dusk, whose relative errors would decide.
        bright = series.known & (series.h0_wh_m2 >= np.median(series.h0_wh_m2[series.known]) / 2)
        rows = rng.permutation(np.flatnonzero(bright))[:_HOURS_TO_CHOOSE_ON]
        estimates = all_estimates(series, simulate_gaps(series, gaps, rows, rng))
        return VARIANTS[best_variant(series.ghi_wh_m2[rows], estimates)[0]]
