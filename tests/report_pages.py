"""The first page of a study whose overview is made up, and a browser to look at it."""

import html
import json
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from heliosynth.output import StageSummary, write_study_page, write_table
from heliosynth.output._summary import write_summary

# The pages run no script but their own, so they are opened in a frame and worked from outside.
_PROBE = """<meta charset="utf-8">
<iframe src="{page}" style="width: {width}px; height: 800px; border: 0" {sandbox}></iframe>
<pre></pre><script>
onload = () => {{
  const page = frames[0].document, all = q => [...page.querySelectorAll(q)];
  const shown = q => all(q).filter(e => e.getClientRects().length);
  const texts = q => shown(q).map(e => e.innerText ?? e.textContent);
  document.querySelector("pre").textContent = JSON.stringify((() => {{ {script} }})());
}};</script>"""


def first_page(folder, stations, **summary):
    """Write the first page of these stations, given as columns, and return its path."""
    stations, overview = pd.DataFrame(stations), folder / "study/overview"
    overview.mkdir(parents=True, exist_ok=True)
    write_table(stations, overview / "stations.parquet")
    summary = {"facts": {"failures": []}} | summary
    write_summary(StageSummary("overview", None, **summary), overview / "stage.json")
    pages = [folder / f"report/stations/{n}/index.html" for n in range(len(stations))]
    write_study_page(folder / "report/index.html", [overview / "stage.json"], pages, "A study")
    return folder / "report/index.html"


def in_browser(page, script, scratch, width=1280, javascript=True):
    """Return what a script returns in Chromium. It has ``page``, ``all``, ``shown``, ``texts``."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")
    sandbox = "" if javascript else 'sandbox="allow-same-origin"'
    probe = _PROBE.format(page=page.as_uri(), width=width, script=script, sandbox=sandbox)
    (scratch / "probe.html").write_text(probe, encoding="utf-8")
    command = [
        *(chromium, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
        *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
        *("--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files"),
        *(["--no-sandbox"] if os.geteuid() == 0 else []),
        *(f"--user-data-dir={scratch / 'profile'}", "--dump-dom"),
        (scratch / "probe.html").as_uri(),
    ]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120)
    return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", done.stdout)[1]))
