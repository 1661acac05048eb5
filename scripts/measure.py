"""Time whole `asynag run` commands, for docs/performance.md.

Usage: python3 scripts/measure.py path/to/asynag
The comparison with tvopt is made if it is installed: pip install tvopt==0.2.7
A variant in Python is timed too, if the program is the command of the Python package.
"""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROUNDS = 3
PLUGIN = """
import asynag

class Mine(asynag.Variant):
    step = asynag.step(0.003)

    def start(self, me):
        self.sum = asynag.PushSum(me, me.tracked)

    def update(self, me, mail):
        self.sum.read(mail)
        alpha = self.step.catch_up(self.sum.catch_up)
        me.descend(alpha, self.sum.estimate)
        self.sum.send(me.tracked, mail)
        return alpha
"""


@dataclass
class Cost:
    wall: float
    cpu: float
    megabytes: float
    updates: int
    files: int

    def __str__(self) -> str:
        return f"{self.wall:6.1f} s, {self.cpu:6.1f} CPU s, {self.megabytes:5.0f} MB, {self.files} files"


def run(experiment: str, jobs: int) -> Cost:
    """Runs an experiment from nothing to its figures."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "e.yaml").write_text(experiment)
        command = [str(Path(sys.argv[1]).resolve()), "run", "e.yaml", f"--jobs={jobs}"]
        if "mine" in experiment:
            (folder / "mine.py").write_text(PLUGIN)
            command.append("--plugin=mine.py")
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        if status != 0:
            sys.exit(f"asynag failed on {experiment}")
        with (folder / "results/e/runs.csv").open() as table:
            updates = sum(int(row["updates"]) for row in csv.DictReader(table))
        files = sum(path.is_file() for path in folder.rglob("*"))
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(wall, cpu, usage.ru_maxrss / 1024, updates, files)


def tvopt_rate() -> float:
    """Agent updates per CPU second of aug_dgm: 20 agents, dimension 20, degree 5."""
    import numpy as np
    from tvopt import costs, distributed_solvers, networks

    agents, rounds = 20, 3000
    offsets = (1, 2, 10, 18, 19)
    adjacency = sum(np.roll(np.eye(agents), offset, axis=1) for offset in offsets)
    draws = np.random.default_rng(1)
    local = [costs.Quadratic(np.eye(20), draws.random((20, 1))) for _ in range(agents)]
    problem = {"f": costs.SeparableCost(local), "network": networks.Network(adjacency)}
    start = time.process_time()
    distributed_solvers.aug_dgm(problem, 0.01, num_iter=rounds)
    return agents * rounds / (time.process_time() - start)


def against_tvopt(experiment: str) -> None:
    ours, theirs = [], []
    for _ in range(ROUNDS):
        theirs.append(tvopt_rate())
        cost = run(experiment, 1)
        ours.append(cost.updates / cost.cpu)
    own, other = statistics.median(ours), statistics.median(theirs)
    print(
        f"{experiment}, updates per CPU s: {own:,.0f} against {other:,.0f}: {own / other:.0f}×"
    )


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    in_python = (
        ["{runs: 50, algorithm: mine}"]
        if Path(sys.argv[1]).read_bytes().startswith(b"#!")
        else []
    )
    try:
        for experiment in ["runs: 500", *in_python]:
            against_tvopt(experiment)
    except ImportError:
        print("tvopt is not installed, so there is no comparison with it")
    for name, grid in {
        "equal cells": "{runs: 400, grid: {seed: [1, 2]}}",
        "unequal cells": "{runs: 6, grid: {game.players: [2, 5, 20, 100, 600]}}",
        **dict.fromkeys(
            ["a variant in Python"] if in_python else [], "".join(in_python)
        ),
    }.items():
        ratios = [run(grid, 1).wall / run(grid, 2).wall for _ in range(ROUNDS)]
        print(f"--jobs 2 against 1, {name}: {statistics.median(ratios):.2f}×")
    short = "game: {players: 5, markets: 2}, stop: {time: 100}"
    seeds = "{from: 1, to: 1000, count: 1000, scale: linear}"
    steps = "{from: 1e-4, to: 3e-3, count: 1000}"
    for name, experiment, jobs in [
        ("200 runs of 20 s", "runs: 200", 1),
        ("200 runs of 200 s", "{runs: 200, stop: {time: 200 s}}", 1),
        ("2000 runs of 20 s", "runs: 2000", 1),
        ("1000 steps, 10 runs", f"{{runs: 10, grid: {{algorithm.step: {steps}}}}}", 2),
        ("100,000 short runs", f"{{{short}, runs: 100, grid: {{seed: {seeds}}}}}", 2),
        ("100,000 players", "{runs: 1, game: {players: 1e5}, stop: {time: 1 s}}", 1),
        (
            "the same, 2 threads",
            "{runs: 1, game: {players: 1e5}, stop: {time: 1 s}}",
            2,
        ),
    ]:
        print(f"{name:<20} {run(experiment, jobs)}", flush=True)


if __name__ == "__main__":
    main()
