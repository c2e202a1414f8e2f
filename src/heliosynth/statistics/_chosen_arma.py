"""The chosen ARMA model, read back from the tables of a Box-Jenkins analysis."""

import pandas as pd


def chosen_arma(orders: pd.DataFrame, estimates: pd.DataFrame) -> tuple[list[float], list[float]]:
    """Return the autoregressive and the moving-average coefficients of the chosen model.

    Args:
        orders: The table ``orders`` of ``identify_arma``.
        estimates: Its table ``estimates``.
    """
    best = orders[orders["chosen"]].iloc[0]
    values = estimates.loc[estimates["model"] == best["model"], "estimate"].tolist()
    return values[: best["p"]], values[best["p"] :]
