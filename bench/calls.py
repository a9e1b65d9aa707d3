"""What it costs to call Coppice from Python, as a Markdown table. scripts/benchmark runs it."""

import multiprocessing
import os
import statistics
import time
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import coppice

FRONT = Path(__file__).resolve().parent.parent / "cases" / "front.yaml"
ROUNDS = 15
CALLS_IN_ROUND = 40


def solve_seconds(case: Path = FRONT) -> float:
    return float(coppice.solve(case).summary["solve_seconds"])


def wall_time_per_solve_seconds() -> float:
    start = time.perf_counter()
    seconds = solve_seconds()
    return (time.perf_counter() - start) / seconds


def wall_time(workers: Executor) -> float:
    start = time.perf_counter()
    list(workers.map(solve_seconds, [FRONT] * CALLS_IN_ROUND))
    return time.perf_counter() - start


def two_against_one(make_workers: Callable[[int], Executor]) -> float:
    with make_workers(1) as one, make_workers(2) as two:
        return statistics.median(wall_time(two) / wall_time(one) for _ in range(ROUNDS))


def megabytes_after(calls: int) -> float:
    for _ in range(calls):
        solve_seconds()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def row(name: str, figure: float, target: float | None = None) -> None:
    verdict = "" if target is None else f"{target}{'' if figure <= target else ', missed'}"
    print(f"| {name} | {figure:.3g} | {verdict} |", flush=True)


def main() -> None:
    print("\n## From Python\n\n| On cases/front.yaml | Figure | Target |\n|---|--:|--:|")
    row("Wall time of a call over its solve_seconds",
        statistics.median(wall_time_per_solve_seconds() for _ in range(101)), 1.2)
    before = megabytes_after(10)
    row("MB that a thousand more calls add", megabytes_after(1000) - before)
    row("Time of two threads over that of one", two_against_one(ThreadPoolExecutor), 0.65)
    row("The same for processes, which is what the machine allows",
        two_against_one(lambda count: ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))))


if __name__ == "__main__":
    main()
