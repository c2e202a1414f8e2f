"""The exact likelihood of an ARMA model, compiled for the search of its maximum.

statsmodels' Kalman filter serves any state-space model, and takes about 30 times as long on 24
years of days. It still gives each fitted model's likelihood, standard errors and residuals.
"""

from math import isnan, log, pi

import numpy as np

from heliosynth._caches import kernel
from heliosynth._types import FloatArray


def arma_log_likelihood(centred: FloatArray, ar: FloatArray, ma: FloatArray) -> float:
    """Return a stationary model's log-likelihood at its best noise variance. NaN marks a gap.

    The result is NaN if the roots are too near the unit circle for floating-point numbers.
    """
    size = max(len(ar), len(ma) + 1)
    transition, loading = np.eye(size, k=1), np.zeros(size)
    transition[: len(ar), 0], loading[0], loading[1 : len(ma) + 1] = ar, 1, ma
    noise = np.outer(loading, loading)
    # The state starts with its stationary covariance, P = T P T' + noise.
    lyapunov = np.eye(size**2) - np.einsum("ij,kl->ikjl", transition, transition).reshape(
        size**2, -1
    )
    try:
        covariance = np.linalg.solve(lyapunov, noise.ravel()).reshape(size, size)
    except np.linalg.LinAlgError:
        return np.nan
    padded = np.zeros((size + 1, size + 1))
    padded[:size, :size] = covariance
    return _filter(centred, transition[:, 0].copy(), noise, padded, np.zeros(size + 1))


@kernel(error_model="numpy")
def _filter(
    values: FloatArray, ar: FloatArray, noise: FloatArray, covariance: FloatArray, state: FloatArray
) -> float:
    """Run the Kalman filter in Harvey's form. State and covariance end in a row of zeros."""
    size, first = len(ar), state.copy()
    count, squares, log_variances = 0, 0.0, 0.0
    for value in values:
        for i in range(size):
            first[i] = covariance[0, i]
        variance, predicted = first[0], state[0]
        if isnan(value):
            for i in range(size):
                state[i] = ar[i] * predicted + state[i + 1]
                for j in range(size):
                    spread = ar[i] * (ar[j] * variance + first[j + 1]) + ar[j] * first[i + 1]
                    covariance[i, j] = covariance[i + 1, j + 1] + spread + noise[i, j]
            continue
        if not variance > 0:
            return np.nan
        # A measured day fixes the first element of the state, which then has no variance.
        error = value - predicted
        for i in range(size):
            gain = first[i + 1] / variance
            state[i] = ar[i] * value + state[i + 1] + gain * error
            for j in range(size):
                covariance[i, j] = covariance[i + 1, j + 1] - gain * first[j + 1] + noise[i, j]
        count += 1
        squares += error * error / variance
        log_variances += log(variance)
    return -0.5 * (count * (log(2 * pi * squares / count) + 1) + log_variances)
