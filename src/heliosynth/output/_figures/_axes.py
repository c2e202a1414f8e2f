"""Axes that run through the year."""

import numpy as np
from matplotlib.axes import Axes

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES

_INITIALS = [name[0] for name in MONTH_NAMES]


def label_months(axes: Axes) -> None:
    """Label an x axis that counts months from 1 to 12."""
    axes.set_xticks(range(1, 13), _INITIALS)
    axes.set(xlabel="Month", xlim=(0.4, 12.6))


def label_days_by_month(axes: Axes) -> None:
    """Label an x axis that counts the days of a year."""
    axes.set_xticks(np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH / 2, _INITIALS)
    axes.set(xlabel="Month", xlim=(0, 367))
