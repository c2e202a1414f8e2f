"""The manual's examples run, and its links lead somewhere.

A page's `sh` blocks run in order in one shell, and its `python` blocks in one interpreter, in a
folder that holds `resources/`. A `console` block is shown and not run.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from studies import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


EXAMPLES = [
    pytest.param(page, language, id=f"{page.name}-{language}")
    for page in PAGES
    for language in INTERPRETERS
    if blocks(page, language)
]


@pytest.mark.system
@pytest.mark.parametrize(("page", "language"), EXAMPLES)
def test_examples_run(page, language, tmp_path):
    (tmp_path / "resources").symlink_to(ROOT / "resources")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [*INTERPRETERS[language], "\n".join(blocks(page, language))],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
