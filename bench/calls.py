"""What it costs to call Coppice from Python, as a Markdown table. scripts/benchmark runs it."""

import multiprocessing
import os
import statistics
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import coppice

FRONT = Path(__file__).resolve().parent.parent / "cases" / "front.yaml"
ROUNDS = 25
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


def two_against_one() -> tuple[float, float]:
    """The time of two workers over that of one, for threads and for processes. All four take turns."""
    spawn = multiprocessing.get_context("spawn")
    with (ThreadPoolExecutor(2) as threads, ThreadPoolExecutor(1) as thread,
          ProcessPoolExecutor(2, spawn) as processes, ProcessPoolExecutor(1, spawn) as process):
        rounds = [(wall_time(threads) / wall_time(thread), wall_time(processes) / wall_time(process))
                  for _ in range(ROUNDS)]
    return statistics.median(ratios[0] for ratios in rounds), statistics.median(ratios[1] for ratios in rounds)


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
    threads, processes = two_against_one()
    row("Time of two threads over that of one", threads, 0.65)
    row("The same for processes, which share nothing", processes)


if __name__ == "__main__":
    main()
