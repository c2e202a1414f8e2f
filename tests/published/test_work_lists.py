"""The program lists every table and figure of the five works, in their order."""

import re

import pytest
from published.work_lists import ALL_ITEMS, NUMBERED, SIGNATURES, WITHOUT_RESULTS

from heliosynth._report.works.catalogue import WORKS
from heliosynth._workflow.works import WORK_STAGES
from heliosynth.evaluation import WorksSettings

BY_NAME = {work.name: work for work in WORKS.values()}
# A caption starts a line. A sentence that does so too has no full stop or capital after the number.
CAPTION = re.compile(
    r"^\**(Figura|Tabela|FIGURA|TABELA) ((?:[A-H\d]\.)?\d+)(?:[.:]\D| [A-Z])", re.M
)


def test_the_workflow_the_config_and_the_report_know_the_same_works():
    assert list(BY_NAME) == list(ALL_ITEMS)
    assert list(WORKS) == list(WORK_STAGES)
    assert {f"{key}_stations" for key in WORKS} == set(WorksSettings.model_fields)


@pytest.mark.parametrize("name", ALL_ITEMS)
def test_a_work_has_each_of_its_items_in_order(name):
    items = BY_NAME[name].items
    assert [item.label for item in items] == ALL_ITEMS[name]
    assert {item.label for item in items if not item.build} == set(WITHOUT_RESULTS.get(name, ()))
    assert all(item.title and bool(item.listed_as) != bool(item.build) for item in items)


@pytest.mark.parametrize("name", NUMBERED)
def test_the_typed_list_is_that_of_the_text(name, real_data):
    texts = [path.read_text("utf-8") for path in real_data.parent.glob("sources/*.txt")]
    if not texts:
        pytest.skip("the works' texts are not in the folder sources beside HELIOSYNTH_DATA")
    (text,) = (text for text in texts if SIGNATURES[name] in text)
    captions = (
        f"{'Figure' if word[0] == 'F' else 'Table'} {number}"
        for word, number in CAPTION.findall(text)
    )
    assert list(dict.fromkeys(captions)) == NUMBERED[name]
