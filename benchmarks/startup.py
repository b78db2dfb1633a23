"""Time `trussopt --help` and a small `analyze` as a user starts them, beside Python's own start."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TRUSSOPT = ["-m", "trussopt_gui"]
COMMANDS = {  # the arguments to Python, and the target in seconds
    "Python alone": (["-c", "pass"], None),
    "Python with numpy and scipy": (["-c", "import numpy, scipy.sparse.linalg"], None),
    "trussopt --help": ([*TRUSSOPT, "--help"], 0.3),
    "trussopt analyze, 10 bars": ([*TRUSSOPT, "analyze", "sample_models/10-bar.truss.json"], 1.0),
    "trussopt analyze, steel roof": ([*TRUSSOPT, "analyze", "sample_models/roof-30m.truss.json"], 1.0),
}


def seconds(arguments: list[str], environment: dict[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=ROOT, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9, help="timed runs of each command, after one to warm up")
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as cache:  # compiled as an install is, wherever the checkout keeps no bytecode
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        times = [[seconds(arguments, environment) for arguments, _ in COMMANDS.values()] for _ in range(rounds + 1)]
    medians = [statistics.median(column) for column in zip(*times[1:], strict=True)]
    print("| Command | Median, s | Over numpy and scipy | Target, s |\n|---|---|---|---|")
    for (name, (_, target)), median in zip(COMMANDS.items(), medians, strict=True):
        verdict = "" if target is None else f"{target:g}, {'met' if median <= target else 'MISSED'}"
        print(f"| {name} | {median:.3f} | {median / medians[1]:.2f} | {verdict} |")


if __name__ == "__main__":
    main()
