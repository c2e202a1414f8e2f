"""Each method has one title, and no two different methods share one."""

from collections import defaultdict

import numpy as np

from heliosynth import Site
from heliosynth.generators import METHODS, Calendar, method_title, model_from_means


def test_every_shipped_method_has_a_title():
    assert [method for method in METHODS if method_title(method) == method] == []


def test_only_names_of_the_same_model_share_a_title():
    by_title = defaultdict(list)
    for method in METHODS:
        by_title[method_title(method)].append(method)
    (shared,) = (names for names in by_title.values() if len(names) > 1)
    assert shared == ["aguiar", "mtm3"]
    models = (model_from_means(Site(-30), [0.5] * 12, name) for name in shared)
    first, second = (model.sample_kt(Calendar(1), np.random.default_rng(0)) for model in models)
    assert first.tolist() == second.tolist()


def test_other_labels_are_shown_as_they_are():
    assert [method_title(label) for label in ("measured", "beta")] == ["measured", "beta"]
