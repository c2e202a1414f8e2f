import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.statespace.sarimax import SARIMAX

from heliosynth.statistics._arma_likelihood import arma_log_likelihood


@given(p=st.integers(0, 4), q=st.integers(0, 4), seed=st.integers(0, 999))
def test_the_likelihood_is_that_of_statsmodels_also_across_gaps(p, q, seed):
    q, rng = q if p else q + 1, np.random.default_rng(seed)
    values = np.where(rng.random(200) < 0.2, np.nan, rng.normal(size=200))
    # A tolerance of zero turns off statsmodels' approximation by a steady state.
    model = SARIMAX(values, order=(p, 0, q), concentrate_scale=True, tolerance=0)
    both = model.transform_params(rng.normal(size=p + q))
    found = arma_log_likelihood(values, both[:p], both[p:])
    assert found == pytest.approx(model.loglike(both), rel=1e-9)


def test_a_unit_root_has_no_likelihood():
    assert np.isnan(arma_log_likelihood(np.arange(9.0), np.ones(1), np.empty(0)))
