import pytest

from heliosynth import InputError
from heliosynth._workflow.config import StudyConfig, parse_config, read_values

CONFIG = "title: São João\nseed: 4\nskip: [fill]\nneighbours:\n  within_km: 12.5\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **overrides):
        (tmp_path / "study.yaml").write_bytes(text.encode(encoding))
        return parse_config(read_values([tmp_path / "study.yaml"], overrides), "study.yaml")

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CONFIG, "utf-8"),
        (CONFIG, "utf-8-sig"),
        (CONFIG, "utf-16"),
        (CONFIG, "latin-1"),
        (CONFIG.replace("\n", "\r\n"), "cp1252"),
        (CONFIG.replace("12.5", "12,5").replace("  within_km", "\tWithin km "), "utf-8"),
        (CONFIG.replace("seed", "SEED") + "\n\nfill:\n", "utf-8"),
    ],
)
def test_a_config_as_people_save_it(read, text, encoding):
    expected = {"title": "São João", "seed": 4, "skip": ["fill"], "neighbours": {"within_km": 12.5}}
    assert read(text, encoding) == StudyConfig(**expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead: 1", "'sead' is not a setting. Did you mean 'seed'"),
        ("neighbours:\n  cuont: 1", "under 'neighbours': 'cuont'.*Did you mean 'count'"),
        ("seed: many", "'seed' is 'many', but it should be a valid integer"),
        ("seed: 1\nseed: 2", "line 2: the key 'seed' is given twice"),
        ("seed: 1\nSeed: 2", "'seed' is given twice"),
        ("title: a: b", "line 1"),
        ("neighbours: {within_km: '1,000'}", "decimals or thousands"),
        ("format_version: 2", "Upgrade heliosynth"),
        ("- seed", "holds no settings"),
    ],
)
def test_a_fault_is_named_with_its_file(read, text, message):
    with pytest.raises(InputError, match=f"study.yaml.*{message}"):
        read(text)


def test_the_command_line_changes_one_key_of_a_section(read):
    config = read(CONFIG, neighbours={"count": "2"})
    assert (config.neighbours.count, config.neighbours.within_km) == (2, 12.5)


def test_text_that_looks_like_a_number_stays_text(read):
    assert read("title: 0123").title == "0123"
