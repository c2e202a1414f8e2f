"""The ranking of the generators under each protocol that is out of sample."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation._scoreboard.board import FROM_MEANS, HELD_OUT, NOISE, ranking
from heliosynth.evaluation._scoreboard.measures import ERRORS


def rank_generators(errors: pd.DataFrame, facts: Mapping[str, Any]) -> pd.DataFrame:
    """Rank the generators from twelve means and on years held out, the best first.

    The criterion is ``times_noise``: each measure's absolute error is divided by the record's
    sampling noise in that measure, and these ratios are averaged.

    Args:
        errors: ``StationScores.errors``, or ``Scoreboard.mean_absolute_errors``.
        facts: The ``facts`` of the same object, which hold the test of the lead.

    Returns:
        A row for each ``protocol`` and ``method``, with its ``rank``, its ``times_noise``, the
        number of ``measures`` in that mean, and the number of ``measures_won``, in which no method
        has a smaller error. The best method's row also has its ``lead`` over the runner-up and the
        ``lead_margin``, which is half the width of the lead's 95 % interval, if that is known.

    Raises:
        NotEnoughData: The sampling noise is not known, because the record is too short.
    """
    parts = []
    for protocol in (FROM_MEANS, HELD_OUT):
        if (order := ranking(errors, protocol)).empty:
            continue
        sizes = errors[errors["protocol"] == protocol].set_index("method")[list(ERRORS)].abs()
        sizes = sizes.loc[order.index, sizes.loc[NOISE] > 0]
        lead = facts.get("leads", {}).get(protocol, {})
        columns = {
            "protocol": protocol,
            "rank": range(1, len(order) + 1),
            "method": order.index,
            "times_noise": order,
            "lead": pd.Series({order.index[0]: lead.get("size")}, dtype=float),
            "lead_margin": pd.Series({order.index[0]: lead.get("margin")}, dtype=float),
            "measures": sizes.count(axis=1),
            "measures_won": sizes.eq(sizes.min()).sum(axis=1),
        }
        parts.append(pd.DataFrame(columns, index=order.index))
    if not parts:
        raise NotEnoughData(
            "Ranking the generators needs three whole years, from which the record's sampling "
            "noise is estimated."
        )
    return pd.concat(parts, ignore_index=True)
