"""A command that runs out of memory says so in one line."""

import numpy as np


def test_a_command_without_memory_gives_one_line_with_the_cure(cli, monkeypatch):
    monkeypatch.setattr("heliosynth.cli._app._build_app", lambda: np.empty(2**57))
    outcome = cli("--version")
    assert outcome.status == 1
    (line,) = outcome.err.splitlines()
    assert line.startswith("Error: There is not enough memory. Ask for fewer years")
