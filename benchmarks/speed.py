"""Measure the speed table: python benchmarks/speed.py [WORD]

Each case of each speed_*.py whose name holds WORD runs in a process of its own, so that its peak
memory is its own. Times are the best of a few, after a warm-up, with the reference timed in turn.
"""

import importlib
import json
import subprocess
import sys
import time
from pathlib import Path

from harness import Case, Task

from heliosynth._process import peak_memory_mb

_REPEATS = 5
_ENOUGH_S = 8.0
_LARGE = 10
_MOST_GROWTH = 11
_MISSED = " (**missed**)"


def all_cases() -> list[Case]:
    modules = sorted(path.stem for path in Path(__file__).parent.glob("speed_*.py"))
    return [case for module in modules for case in importlib.import_module(module).CASES]


def seconds(task: Task) -> float:
    started = time.perf_counter()
    task()
    return time.perf_counter() - started


def measure(case: Case) -> dict[str, float]:
    work = case.work(1)
    work()
    result = {"memory_mb": peak_memory_mb()}
    tasks = {"work_s": work, "reference_s": case.reference(1)}
    if case.scales:
        tasks["large_s"] = case.work(_LARGE)
    rounds: list[dict[str, float]] = []
    while len(rounds) < _REPEATS and sum(sum(times.values()) for times in rounds[1:]) < _ENOUGH_S:
        rounds.append({name: seconds(task) for name, task in tasks.items()})
    best = {name: min(times[name] for times in rounds) for name in tasks}
    return result | best | {"large_memory_mb": peak_memory_mb()}


def table_row(case: Case, result: dict[str, float]) -> str:
    ratio = result["work_s"] / (result["reference_s"] * case.reference_factor)
    cells = [
        case.name,
        case.reference_name,
        f"{ratio:.3g}",
        f"{case.target:g}{'' if ratio <= case.target else _MISSED}",
        f"{result['work_s']:.2g} s",
    ]
    if case.scales:
        growth = result["large_s"] / result["work_s"]
        memory = f"{result['memory_mb']:.0f} MB"
        verdict = "" if growth <= _MOST_GROWTH else _MISSED
        cells += [memory, f"{growth:.1f} ×{verdict}, {result['large_memory_mb']:.0f} MB"]
    else:
        cells += ["", ""]
    return "| " + " | ".join(cells) + " |"


def main(word: str) -> None:
    print("| Work | Compared with | Ratio | Target | Time | Peak memory | At ten times the size |")
    print("|---|---|---|---|---|---|---|")
    for index, case in enumerate(all_cases()):
        if word.lower() in case.name.lower():
            output = subprocess.check_output([sys.executable, __file__, "--case", str(index)])
            print(table_row(case, json.loads(output)), flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--case"]:
        print(json.dumps(measure(all_cases()[int(sys.argv[2])])))
    else:
        main(" ".join(sys.argv[1:]))
