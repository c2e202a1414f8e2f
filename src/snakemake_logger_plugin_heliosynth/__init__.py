"""Snakemake's ``--logger heliosynth``: a progress bar, warnings and errors, and nothing else.

The full log stays in ``.snakemake/log``. A dry run, ``--verbose`` and ``-p`` print as usual.
"""

import logging
import sys
import time
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_heliosynth._killed import (
    append_to_log,
    explain_cluster_status,
    explain_signal,
)

# What Snakemake says before it knows whether there is work.
_PRELUDE = ("Assuming unrestricted", "host:", "Building DAG", "Using shell", "Conda environments")
_PRELUDE_EVENTS = (LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO)
_SECONDS_BETWEEN_LINES = 30


class LogHandler(LogHandlerBase):
    """A bar in a terminal; elsewhere, a line of progress now and then."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        settings: Any = self.common_settings
        self._stream = sys.stdout if settings.stdout else sys.stderr
        self._in_full = settings.dryrun or settings.verbose or settings.printshellcmds
        self._bar: Any = None
        self._running = False
        self._last_line = time.monotonic()
        self._job_names: dict[int, str] = {}
        self._failed: set[int] = set()
        # The thread that ran a job logs its command's error, and then the job's failure.
        self._signal_by_thread: dict[int | None, str] = {}

    def emit(self, record: logging.LogRecord) -> None:
        event, fields = getattr(record, "event", None), vars(record)
        if record.levelno >= logging.ERROR and "CalledProcessError" in record.getMessage():
            self._signal_by_thread[record.thread] = explain_signal(record.getMessage())
        if self._in_full:
            self._say(self.format(record))
            if event == LogEvent.JOB_ERROR:
                self._report_failure(fields)
        elif event == LogEvent.RUN_INFO:
            self._start(fields["stats"]["total"])
        elif event == LogEvent.PROGRESS:
            self._advance(fields["done"], fields["total"])
        elif event == LogEvent.JOB_INFO:
            self._name_job(fields)
        elif event == LogEvent.JOB_ERROR:
            self._report_failure(fields)
        elif self._is_news(record, event):
            self._say(self.format(record))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        super().close()

    def _is_news(self, record: logging.LogRecord, event: LogEvent | None) -> bool:
        text = record.getMessage()
        if record.levelno >= logging.WARNING:
            # That a script's exit status was not 0 is said again with the job's name.
            return "CalledProcessError" not in text
        return not (self._running or event in _PRELUDE_EVENTS or text.startswith(_PRELUDE))

    def _start(self, total: int) -> None:
        self._running = True
        if self._stream.isatty():
            from tqdm import tqdm

            layout = "{n} of {total} jobs |{bar}| {elapsed} {desc:32.32}"
            self._bar = tqdm(total=total, file=self._stream, bar_format=layout, dynamic_ncols=True)
        else:
            self._say("Running 1 job." if total == 1 else f"Running {total} jobs.")

    def _advance(self, done: int, total: int) -> None:
        if self._bar is not None:
            self._bar.total, self._bar.n = total, done
            self._bar.refresh()
            if done == total:
                self._bar.set_description_str("")
                self._bar.close()
        elif time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._say(f"{done} of {total} jobs have run.")

    def _name_job(self, fields: dict[str, Any]) -> None:
        name = " ".join([fields["rule_name"], *map(str, dict(fields["wildcards"]).values())])
        self._job_names[fields["jobid"]] = name
        if self._bar is not None:
            self._bar.set_description_str(name)

    def _report_failure(self, fields: dict[str, Any]) -> None:
        job = fields["jobid"]
        cause = self._signal_by_thread.pop(fields["thread"], "") or explain_cluster_status(
            fields.get("rule_msg") or "", fields["rule_name"]
        )
        if job not in self._failed:
            self._failed.add(job)
            name = self._job_names.get(job, fields["rule_name"])
            if cause and fields["log"]:
                append_to_log(fields["log"][0], cause)
            logs = f"See {', '.join(fields['log'])}." if fields["log"] else ""
            self._say(" ".join(filter(None, [f"The job '{name}' failed.", cause, logs])))

    def _say(self, text: str) -> None:
        self._last_line = time.monotonic()
        if self._bar is not None:
            self._bar.write(text, file=self._stream)
        else:
            print(text, file=self._stream, flush=True)
