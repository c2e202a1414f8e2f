"""Plain sentences about a filled record and a trial."""

import pandas as pd


def fill_sentence(filled: pd.DataFrame, method: str) -> str:
    """Say how much was filled."""
    count = int(filled["filled"].sum())
    if count == 0:
        return "The record has no gaps to fill."
    unit = "daytime hour" if filled.index.name == "time" else "day"
    total_wh_m2 = filled["ghi_wh_m2"].sum()
    share = filled["ghi_wh_m2"][filled["filled"]].sum() / total_wh_m2 if total_wh_m2 else 0
    return (
        f"The {method} method filled {count:,} {unit}{'s' * (count > 1)}, "
        f"or {100 * share:.1f} % of the record's irradiation."
    )


def trial_sentence(scores: pd.DataFrame, method: str) -> str:
    """Say how a method did on hidden days, or on the longest gaps there were."""
    own = scores[scores["method"] == method]
    gap = "1 day" if (own["gap"] == "1 day").any() else own["gap"].iloc[-1]
    by_loss = own[own["gap"] == gap].set_index("lost")
    errors = f"{by_loss.at['irradiation', 'rrmse_pct']:.0f} %"
    if "logger" in by_loss.index:
        errors += f" ({by_loss.at['logger', 'rrmse_pct']:.0f} % with all sensors down)"
    coverage_pct = (own["coverage_pct"] * own["values"]).sum() / own["values"].sum()
    return (
        f"On hidden gaps ({gap}), the {method} method's typical error (RRMSE) is {errors}; "
        f"its 90 % intervals hold {coverage_pct:.0f} % of all hidden values."
    )
