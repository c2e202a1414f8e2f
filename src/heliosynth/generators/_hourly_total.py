"""Bring the hours of a day to the day's total."""

from numba import njit

from heliosynth._types import FloatArray


@njit(cache=True, error_model="numpy")
def scale_to_day(kt: FloatArray, h0: FloatArray, ceiling: FloatArray, daily_kt: float) -> None:
    """Scale one day's hourly ``kt`` in place, so that its mean weighted by ``h0`` is ``daily_kt``.

    What a ceiling holds back is shared among the other hours, by the room that each has left.
    A day too clear for its ceilings rises above them towards a Kt of 1, which at any height of
    the sun is still 4 % below BSRN's limit for extremely rare values.
    """
    day_h0 = total = 0.0
    for hour in range(24):
        day_h0 += h0[hour]
        total += kt[hour] * h0[hour]
    wanted = daily_kt * day_h0
    factor = wanted / total if total > 0 else 0.0
    total = most = 0.0
    for hour in range(24):
        kt[hour] = min(kt[hour] * factor, ceiling[hour])
        total += kt[hour] * h0[hour]
        most += ceiling[hour] * h0[hour]
    if total >= wanted * (1 - 1e-14):
        return
    if wanted <= most:
        share = (wanted - total) / (most - total)
        for hour in range(24):
            kt[hour] += share * (ceiling[hour] - kt[hour])
    else:
        top = max(1.0, daily_kt)
        share = (wanted - most) / (top * day_h0 - most)
        for hour in range(24):
            kt[hour] = ceiling[hour] + share * (top - ceiling[hour]) if h0[hour] > 0 else 0.0
