"""The first page of a study whose overview is made up, and a browser to look at it."""

import html
import json
import os
import re
import shutil
import subprocess
import threading
import time
from contextlib import contextmanager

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
    sandbox = "" if javascript else 'sandbox="allow-same-origin"'
    probe = _PROBE.format(page=page.as_uri(), width=width, script=script, sandbox=sandbox)
    (scratch / "probe.html").write_text(probe, encoding="utf-8")
    options = ("--allow-file-access-from-files", "--dump-dom", (scratch / "probe.html").as_uri())
    command = [*_chromium(scratch), *options]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120)
    return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", done.stdout)[1]))


@contextmanager
def browser_tab(page, scratch):
    """Open a page from disk in a tab of its own, which has a history as a reader's does."""
    # Chromium reads DevTools commands from descriptor 3, and answers on descriptor 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    # A reader's browser keeps no page from disk alive, so the test's must not either.
    command += [*_chromium(scratch), "--remote-debugging-pipe", "--disable-back-forward-cache"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as browser:
        watchdog = threading.Timer(120, browser.kill)
        watchdog.start()
        try:
            yield _Tab(browser, page)
        finally:
            watchdog.cancel()
            browser.terminate()


class _Tab:
    def __init__(self, browser, page):
        self._browser, self._session, self._count, self._loads = browser, {}, 0, 0
        target = self._call("Target.createTarget", url="about:blank")
        self._session = self._call("Target.attachToTarget", flatten=True, **target)
        self._call("Page.enable")
        self._call("Page.navigate", url=page.as_uri())
        while self.evaluate("location.protocol + document.readyState") != "file:complete":
            time.sleep(0.05)

    def evaluate(self, script):
        options = {"returnByValue": True, "userGesture": True}
        answer = self._call("Runtime.evaluate", expression=script, **options)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def navigate(self, script):
        """Run a script that leaves the page, and wait until the next one has loaded."""
        loads = self._loads
        self.evaluate(script)
        while self._loads == loads:
            self._receive()

    def _call(self, method, **params):
        self._count += 1
        request = {"id": self._count, "method": method, "params": params, **self._session}
        self._browser.stdin.write(json.dumps(request).encode() + b"\0")
        self._browser.stdin.flush()
        while (message := self._receive()).get("id") != self._count:
            pass
        assert "result" in message, message
        return message["result"]

    def _receive(self):
        text = bytearray()
        while (byte := self._browser.stdout.read(1)) != b"\0":
            assert byte, "Chromium has ended."
            text += byte
        message = json.loads(text)
        self._loads += message.get("method") == "Page.loadEventFired"
        return message


def _chromium(scratch):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")
    return [
        *(chromium, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
        *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
        *("--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={scratch / 'profile'}"),
        *(["--no-sandbox"] if os.geteuid() == 0 else []),
    ]
