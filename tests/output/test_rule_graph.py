"""The picture of a study's rules."""

import itertools

from hypothesis import given
from hypothesis import strategies as st

from heliosynth._report.pages.rule_graph import BOX_HEIGHT, BOX_WIDTH, direct_arrows, rule_graph


def test_implied_arrows_and_cycles_are_left_out():
    inputs = {"fetch": ["clean"], "clean": ["fetch"], "fit": ["clean"], "size": ["clean", "fit"]}
    assert direct_arrows(inputs) == [("fetch", "clean"), ("clean", "fit"), ("fit", "size")]


@given(st.lists(st.sets(st.integers(0, 7)), min_size=8, max_size=8))
def test_arrows_point_right_and_boxes_lie_apart_inside_the_picture(read):
    inputs = {str(i): [str(j) for j in sorted(starts - {i})] for i, starts in enumerate(read)}
    graph = rule_graph(inputs)
    boxes = graph["boxes"]
    assert all(boxes[a][0] + BOX_WIDTH < boxes[b][0] for a, b in direct_arrows(inputs))
    for (x, y), (other_x, other_y) in itertools.combinations(boxes.values(), 2):
        assert abs(x - other_x) > BOX_WIDTH or abs(y - other_y) > BOX_HEIGHT
    for x, y in boxes.values():
        assert 0 < x < graph["width"] - BOX_WIDTH and 0 < y < graph["height"] - BOX_HEIGHT
