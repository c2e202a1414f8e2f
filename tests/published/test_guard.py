"""The regression of the published numbers: no cell may move, appear or vanish."""

import pytest
from published import guard
from published.snapshots import SNAPSHOTS

# From the stored table, so that a group that is gone fails.
PRINTED_GROUPS = dict(guard.stored("printed")[["group", "work"]].to_numpy())


def require_none(faults):
    assert not faults, "\n".join([*faults, guard.RECORD])


@pytest.mark.parametrize("group", PRINTED_GROUPS)
def test_printed_cells(group):
    from heliosynth.evaluation._published.comparison import known_differences

    before, now = guard.stored("printed"), guard.printed_now(PRINTED_GROUPS[group], group)
    moved = guard.changes(before[before["group"] == group], now)
    require_none(moved + guard.misplaced_reasons(now, known_differences()))


@pytest.mark.parametrize("method", SNAPSHOTS)
def test_snapshot(method):
    before = guard.stored("snapshots")
    require_none(guard.changes(before[before["method"] == method], guard.snapshot_now(method)))


def test_no_snapshot_is_gone():
    assert set(guard.stored("snapshots")["method"]) == set(SNAPSHOTS), guard.RECORD


def test_the_studys_table_holds_these_cells_and_no_others(monkeypatch):
    from heliosynth.evaluation._published import comparison

    computed = {key: guard.printed_cells(*key).__iter__ for key in comparison.cell_groups(0)}
    monkeypatch.setattr(comparison, "cell_groups", {guard.SEED: computed}.get)
    table = comparison.published_comparison(guard.SEED)
    require_none(guard.changes(guard.stored("printed"), table.assign(drift=0.0)))
    assert ((table["reason"] == "") == (table["status"] == "reproduced")).all()


def test_the_manual_gives_the_stored_counts():
    from published.record import PAGE, counts_as_markdown

    counts = counts_as_markdown(guard.stored("printed"), guard.stored("snapshots"))
    assert counts in PAGE.read_text(encoding="utf-8"), guard.RECORD


def test_the_readme_gives_the_stored_counts():
    from published.record import PAGE

    readme = " ".join((PAGE.parents[1] / "README.md").read_text(encoding="utf-8").split())
    cells = guard.stored("printed")
    for check in ("method", "wide", "arithmetic"):
        agrees = cells.loc[cells["check"] == check, "status"] == "reproduced"
        assert f"{agrees.sum()} of {len(agrees)}" in readme, check
