"""A stand-in for NASA POWER and PVGIS on loopback, and replies written afresh in their layouts."""

import json
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
from provider_files import PLACE, pvgis_json
from station_files import daily_weather, hourly_weather

from heliosynth.readers._online import download, reply_cache

# Warmest in July, so that a wrong month would show.
MONTHLY_TEMP_C = (-2, 0, 5, 9, 14, 18, 21, 19, 15, 10, 4, 0)


@cache
def power_days(years=10, seed=0):
    days = daily_weather("2001-01-01", 366 * years, PLACE, seed)[: f"{2000 + years}"]
    return (days["ghi_wh_m2"] / 10).round() * 10


def power_reply(ghi_wh_m2=None, *, at=PLACE, unit="MJ/m^2/day"):
    """Return POWER's daily JSON. NaN becomes its fill value."""
    ghi_wh_m2 = power_days() if ghi_wh_m2 is None else ghi_wh_m2
    dates = ghi_wh_m2.index
    columns = {
        "ALLSKY_SFC_SW_DWN": (ghi_wh_m2 * (0.0036 if "MJ" in unit else 0.001)).round(4),
        "T2M": [MONTHLY_TEMP_C[month - 1] for month in dates.month],
        "WS10M": 4.5,
    }
    series = pd.DataFrame(columns).set_axis(dates.strftime("%Y%m%d")).fillna(-999.0).to_dict()
    content = {
        "geometry": {"coordinates": [at.longitude, at.latitude, 120]},
        "properties": {"parameter": series},
        "header": {"fill_value": -999.0, "time_standard": "LST"},
        "parameters": {"ALLSKY_SFC_SW_DWN": {"units": unit}, "T2M": {"units": "C"}},
    }
    return json.dumps(content).encode()


@cache
def pvgis_hours():
    return hourly_weather("2019-01-01 01:00", 365, PLACE)


@cache
def pvgis_reply():
    return pvgis_json(pvgis_hours()).encode()


@dataclass
class Answer:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    delay_s: float = 0


class _Handler(BaseHTTPRequestHandler):
    """Give the server's answers in turn, and then the last one again."""

    def do_GET(self):
        server = self.server
        with server.lock:
            server.asked.append(self.path)
            answer = server.answers.pop(0) if server.answers[1:] else server.answers[0]
            server.open += 1
            server.most_open = max(server.most_open, server.open)
        answer = answer if isinstance(answer, Answer) else Answer(answer)
        threading.Event().wait(answer.delay_s)
        with server.lock:
            server.open -= 1
        self.send_response(answer.status)
        for name, value in ({"Content-Length": len(answer.body)} | answer.headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(answer.body)

    def log_message(self, *_):
        pass


class _Clock:
    """Note the pauses between tries, and spare the test them."""

    time = staticmethod(time.time)

    def __init__(self, pauses_s):
        self.sleep = pauses_s.append


@contextmanager
def serving(monkeypatch, cache_folder):
    """Yield a server with ``url``, ``answers`` to set, and what it was ``asked``."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("HELIOSYNTH_CACHE", str(cache_folder))
    monkeypatch.setattr(reply_cache, "_SHORTEST_TURN_S", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url, server.cache = f"http://127.0.0.1:{server.server_port}", cache_folder
        server.answers, server.asked, server.pauses_s = [power_reply()], [], []
        server.lock, server.open, server.most_open = threading.Lock(), 0, 0
        server.close = lambda: (server.shutdown(), server.server_close())
        monkeypatch.setattr(download, "time", _Clock(server.pauses_s))
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        yield server
        server.shutdown()
