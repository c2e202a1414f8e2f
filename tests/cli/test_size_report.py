import base64
import re
from html.parser import HTMLParser

import pytest

from heliosynth import Site, sizing
from heliosynth.generators import model_from_means
from heliosynth.output import save_model, write_design_page
from heliosynth.sizing import SizingSettings, design_report, size_system

KT = [0.5] * 12
SITE = ("--lat", -30, "--kt", ",".join(map(str, KT)), "--load-wh", 1000)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.pieces, self.source = [], [], path.read_text("utf-8")
        self.feed(self.source)
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.pieces.append(data)


def test_the_page_has_the_printed_answer_is_offline_and_keeps_text_as_text(cli, tmp_path):
    name = '<script>alert("São")</script> {{ 7 * 7 }}'
    model, path = tmp_path / "<i>&amp;.json", tmp_path / "new folder" / "design.html"
    satellite = model_from_means(Site(-30, -51, name=name), KT).model_copy(
        update={"satellite": True}
    )
    save_model(satellite, model)
    options = ("--model", model, "--load-wh", 1000, "--years", 20, "--seed", 7, "--battery-days", 2)
    options += ("--load-profile", "evening", "--price-per-wp", 1, "--price-per-wh", 0.2)
    result = cli("size", *options, "--report", path)
    assert result.status == 0, result.err
    page = Page(path)
    for array, low, high in re.findall(r"Array: +(\d+) Wp .* from (\d+) to (\d+)", result.out):
        assert f"{array} Wp" in page.text
        assert f"{low} to {high} Wp" in page.text
    for words in (name, model.name, "seed 7", "Satellite data.", "The cheapest pair costs"):
        assert words in page.text
    assert "changes much with the seed" in result.err
    assert "changes much with the seed" in page.text

    assert not {"script", "i", "iframe", "object"} & {tag for tag, _ in page.tags}
    addresses = [about[key] for _, about in page.tags for key in about if key in ("src", "href")]
    assert all(address.startswith("data:") for address in addresses)
    assert not re.search(r"https?:|url\(|@import", page.source)
    pictures = [base64.b64decode(one.partition(",")[2]) for one in addresses if "svg" in one[:20]]
    assert len(pictures) == 6
    assert all(b"<svg" in svg and not re.search(rb'href="[^#]', svg) for svg in pictures)
    assert [one.name for one in path.parent.iterdir()] == ["design.html"]


@pytest.mark.parametrize(
    ("options", "hints", "kept"),
    [
        (
            (*SITE, "--battery-days", 0.6),
            ("--load-profile it does", "(see --record-years)"),
            "lasts the night; with a load profile it does.",
        ),
        (
            ("--lat", 52, "--sunshine", "2,3,4,6,7,7,7,6,5,4,2,1.5", "--load-wh", 1000),
            ("with --angstrom;", "(see --angstrom)"),
            "comes out some 40 % too small.",
        ),
        (
            (*SITE, "--record-years", 30),
            ("(see `heliosynth fit FILE", "(see --lon)"),
            "twelve means would narrow it; so might the longitude, near training stations.",
        ),
    ],
)
def test_a_client_is_not_shown_the_command_line(cli, tmp_path, options, hints, kept):
    result = cli("size", *options, "--years", 60, "--report", tmp_path / "design.html")
    assert all(hint in " ".join((result.out + result.err).split()) for hint in hints)
    text = Page(tmp_path / "design.html").text.rpartition("Stand-alone solar system")[2]
    assert kept in text
    assert not re.search(r"--[a-z]|\bfit\b", text)


@pytest.mark.parametrize("profile", [None, "evening"])
def test_the_months_and_the_week_are_of_the_balance_that_gave_the_answer(profile):
    model = model_from_means(Site(45), KT)
    summer = (0,) * 6 + (1000, 1200) + (0,) * 4
    system = SizingSettings(years=60, llp=0.05, load_wh=summer, load_profile=profile)
    report = design_report(model, system, seed=2)
    (design,) = report.designs
    assert design.array_wp == size_system(model, system, seed=2)[0].array_wp
    year = report.simulation.table.iloc[0]
    assert year["failure_days_pct"] == pytest.approx(design.failure_days_pct)
    assert year["energy_not_served_pct"] == pytest.approx(design.energy_not_served_pct)
    assert len(report.week) == (168 if profile else 7)
    failing = report.week[report.week["not_served_wh"] > 0]
    assert set(failing["month"]) in ({7}, {8}, {7, 8})
    assert failing["state_of_charge_pct"].tolist() == pytest.approx([20] * len(failing))
    assert ("The balance is daily" in report.captions["week"]) == (profile is None)


@pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
def test_an_open_range_and_too_few_years_are_said(tmp_path):
    system = SizingSettings(load_wh=5, battery_days=48, years=8)
    kt = [0.3, 0.35, 0.4, 0.45, 0.47, 0.45, 0.45, 0.45, 0.42, 0.38, 0.3, 0.27]
    report = design_report(model_from_means(Site(68), kt, "graham"), system)
    write_design_page(report, tmp_path / "open.html", {"not UTF-8 \udce9.csv": "00"})
    text = Page(tmp_path / "open.html").text
    assert "The range has no upper limit" in text
    assert "The worst week of the worst simulated year" in text
    assert not re.search(r"\b(inf|nan)\b", text)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("design.pdf", "in .html"),
        ("folder.html", "not a plain file"),
        ("load.html/design.html", "Cannot write"),
        ("load.html", "already an input"),
    ],
)
def test_a_bad_path_is_refused_before_the_work(cli, tmp_path, monkeypatch, name, message):
    monkeypatch.setattr(sizing, "design_report", lambda *_: pytest.fail("The work has begun."))
    (tmp_path / "folder.html").mkdir()
    (load := tmp_path / "load.html").write_text("1\n" * 24)
    result = cli("size", *SITE, "--load-profile", load, "--report", tmp_path / name)
    assert result.status == 2
    assert message in result.err
    assert load.read_text() == "1\n" * 24
