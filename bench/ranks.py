"""How one run scales over ranks, as Markdown tables. scripts/benchmark runs it.

    ranks.py PROGRAM FOLDER
"""

import json
import math
import os
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CASES = Path(__file__).resolve().parent.parent / "cases"
ROUNDS = 3
MANY = 16
# These settings give the smallest mesh of which every rank has a part, so the run's memory is the fixed overhead.
TINY = ["time.end=1e-4", "levels.elements=16", "levels.degree=3", "levels.max=1"]

# The model's network, which is a common InfiniBand: the seconds of a message, and of each byte.
LATENCY = 2e-6
SECONDS_PER_BYTE = 1 / 5e9
# The minimum of elements for a rank, as kMinElementsOfRank in src/mesh/tensor/growth.cpp.
LEAST_SHARE = 16
# Finding the senders of a route takes a reduction and a scatter, and Zoltan's cuts about ten reductions. Each of
# them carries some numbers for every rank.
REDUCTIONS_OF = {"routes": 2, "partitions": 10}
BYTES_PER_RANK = {"routes": 4, "partitions": 500}


@dataclass
class Run:
    wall: float
    megabytes: float  # the largest peak of any rank
    summary: dict[str, Any]

    @property
    def solve(self) -> float:
        return float(self.summary["solve_seconds"])

    @property
    def levels(self) -> list[dict[str, Any]]:
        return [level for level in self.summary["sharing"]["levels"] if level["steps"] > 0]

    @property
    def leaves(self) -> dict[str, Any]:
        return dict(self.summary["sharing"]["other"])

    def count(self, name: str) -> float:
        """The traffic of the busiest rank in a step on the leaves, with that of all levels."""
        meshes = self.levels + [self.leaves]
        most = sum(mesh[name] if name == "partitions" else mesh[name]["most"] for mesh in meshes)
        return float(most / self.leaves["steps"])


def run(ranks: int, case: str, changes: list[str]) -> Run:
    program, folder = sys.argv[1], Path(sys.argv[2]) / "ranks"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    launcher = ["mpirun", "-n", str(ranks), "--oversubscribe"] + ["--allow-run-as-root"] * (os.geteuid() == 0)
    command = ["/usr/bin/time", "--append", "--output", str(folder / "peaks"), "--format", "%M",
               program, "run", str(CASES / f"{case}.yaml"), "--output", str(folder)]
    start = time.perf_counter()
    subprocess.run(launcher * (ranks > 1) + command + [word for change in changes for word in ("--set", change)],
                   check=True, capture_output=True)
    result = Run(time.perf_counter() - start,
                 max(map(int, (folder / "peaks").read_text().split())) / 1024,
                 json.loads((folder / "summary.json").read_text()))
    shutil.rmtree(folder)
    return result


def row(*cells: str | float) -> None:
    print("| " + " | ".join(cell if isinstance(cell, str) else f"{cell:.3g}" for cell in cells) + " |", flush=True)


def head(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    print("|---|" + "--:|" * (len(columns) - 1))


def two_against_one() -> None:
    head("Two ranks against one", "Case", "Seconds on one", "Speed-up of the solve", "Of the whole command")
    cases: dict[str, list[str]] = {"vortex": [], "oblique_front": ["time.end=0.25"], "explosion": [],
                                   "taylor_green": ["output.frames=0"]}
    for case, changes in cases.items():
        pairs = [(run(1, case, changes), run(2, case, changes)) for _ in range(ROUNDS)]
        row(case, statistics.median(one.solve for one, _ in pairs),
            statistics.median(one.solve / two.solve for one, two in pairs),
            statistics.median(one.wall / two.wall for one, two in pairs))


def many_against_one(case: str, changes: list[str]) -> tuple[Run, Run]:
    one, many = (run(ranks, case, changes + ["output.frames=2"]) for ranks in (1, MANY))
    fixed_of_one, fixed = (run(ranks, case, TINY + ["output.frames=2"]).megabytes for ranks in (1, MANY))
    alone, most = one.megabytes, many.megabytes
    row(case, many.leaves["balance"],
        f"{alone:.0f} - {fixed_of_one:.0f}", f"{most:.0f} - {fixed:.0f}",
        f"1/{(alone - fixed_of_one) / (most - fixed):.1f}")
    return one, many


def model(one: Run, many: Run, growth: float, ranks: int) -> dict[str, float]:
    """The seconds of a step with `growth` times the leaves, by what they go to."""
    leaves = many.leaves
    per_leaf = one.solve / (leaves["steps"] * leaves["elements"])
    reduction = 2 * math.log2(ranks) * LATENCY
    elements = growth * leaves["elements"]
    share = min(4 * math.ceil(max(leaves["balance"] * elements / ranks, LEAST_SHARE) / 4), elements)
    # Bytes for parents grow with a rank's elements, and bytes for faces with their root. Take the larger.
    ratio = share / (leaves["balance"] * leaves["elements"] / MANY)
    volume = many.count("bytes") * max(ratio, math.sqrt(ratio))
    return {"work": per_leaf * elements / ranks,
            "idle": per_leaf * (share - elements / ranks),
            "reductions": many.count("reductions") * reduction + sum(
                many.count(name) * (times * reduction + BYTES_PER_RANK[name] * ranks * SECONDS_PER_BYTE)
                for name, times in REDUCTIONS_OF.items()),
            "messages": many.count("messages") * LATENCY + volume * SECONDS_PER_BYTE}


def main() -> None:
    two_against_one()
    head(f"{MANY} ranks against one", "Case", "Balance", "MB on one", "MB of a rank", "Share")
    runs = {"explosion": many_against_one("explosion", []),
            "oblique_front": many_against_one("oblique_front", ["problem.viscosity=1.25e-3", "time.end=0.005"])}

    head(f"Counted on {MANY} ranks, for the busiest, in one step",
         "Case", "Leaves", "Messages", "kB", "Reductions", "Routes", "Partitions")
    for case, (_, many) in runs.items():
        row(case, f"{many.leaves['elements']:.0f}",
            *(many.count(name) / (1000 if name == "bytes" else 1)
              for name in ("messages", "bytes", "reductions", "routes", "partitions")))

    head("A model, not a measurement", "Case", "Elements", "Efficiency on 16", "On 128", "On 1000",
         "Of that time: idle", "Reductions", "Messages")
    for case, (one, many) in runs.items():
        for growth in 1, 10, 100:
            times = [model(one, many, growth, ranks) for ranks in (16, 128, 1000)]
            shares = [seconds["work"] / sum(seconds.values()) for seconds in times]
            shares += [times[-1][name] / sum(times[-1].values()) for name in ("idle", "reductions", "messages")]
            row(case, f"{float(format(growth * many.leaves['elements'], '.2g')):,.0f}",
                *(f"{100 * share:.0f} %" for share in shares))


if __name__ == "__main__":
    main()
