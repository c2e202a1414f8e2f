"""Explain the end of a job that was killed, and so could not write its own error."""

import re
import signal
from contextlib import suppress
from pathlib import Path

_FAULT = "A compiled library crashed. Reinstall heliosynth's packages; if it recurs, report it."
_CAUSES = {
    "SIGKILL": (
        "The system probably ran out of memory. "
        "Run fewer jobs at once (--cores 1), or close other programs."
    ),
    "SIGXCPU": "It reached the limit on CPU time. Raise the limit (ulimit -t).",
    "SIGXFSZ": "It reached the limit on file size. Raise the limit (ulimit -f).",
    "SIGPIPE": "It wrote to a pipe whose reader had ended. Check the rule's shell command.",
    "SIGABRT": (
        "A compiled library gave up, often for lack of memory. "
        "Run fewer jobs at once (--cores 1), or raise the memory limit (ulimit -v)."
    ),
    **dict.fromkeys(["SIGSEGV", "SIGBUS", "SIGILL", "SIGFPE"], _FAULT),
}
_CLUSTER_CURES = {
    "OUT_OF_MEMORY": "Give the rule more memory: --set-resources {rule}:mem_mb=MEGABYTES.",
    "TIMEOUT": "Give the rule more time: --set-resources {rule}:runtime=MINUTES.",
}


def explain_signal(error: str) -> str:
    """Return the signal, its probable cause and the cure, or "" if no signal ended the command.

    Args:
        error: Snakemake's text of a ``CalledProcessError``.
    """
    match = re.search(r"' (?:died with <Signals\.\w+: (\d+)>|returned non-zero .* (\d+))\.", error)
    if not match:
        return ""
    try:
        # A shell reports a signal as 128 plus its number.
        name = signal.Signals(int(match[1]) if match[1] else int(match[2]) - 128).name
    except ValueError:
        return ""
    cause = _CAUSES.get(name, "Another program or a user stopped it. Run the study again.")
    return f"The job was killed by {name}. {cause}"


def explain_cluster_status(message: str, rule: str) -> str:
    """Return what an executor says about a failed job, with the cure if the job hit a limit."""
    cures = [cure.format(rule=rule) for word, cure in _CLUSTER_CURES.items() if word in message]
    return " ".join([*message.split(), *cures])


def append_to_log(path: str, text: str) -> None:
    """Add a line to a job's log, if that can be written."""
    with suppress(OSError), Path(path).open("a", encoding="utf-8") as log:
        print(text, file=log)
