"""Paths and small helpers that tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MODELS = ROOT / "tests" / "models"
BENCHMARKS = ROOT / "benchmarks" / "models"
TRUSSOPT = [sys.executable, "-m", "trussopt_gui"]


def model_path(name):
    """The file of a test model, benchmark or sample, by its name without the suffix."""
    paths = [folder / f"{name}.truss.json" for folder in (MODELS, BENCHMARKS, ROOT / "sample_models")]
    return next((path for path in paths if path.exists()), paths[0])


def model_data(name):
    return json.loads(model_path(name).read_text(encoding="utf-8"))


def environment(**changes):
    """For a child process, which finds this checkout from any folder."""
    return os.environ | {"PYTHONPATH": str(ROOT)} | changes


def run_python(code, *arguments, **options):
    return _run([sys.executable, "-c", code, *arguments], **options)


def run_trussopt(*arguments, **options):
    """The command line in a process of its own."""
    return _run([*TRUSSOPT, *arguments], **options)


def _run(command, **options):
    defaults = {"env": environment(), "capture_output": True, "encoding": "utf-8", "timeout": 300}
    return subprocess.run([str(part) for part in command], check=False, **defaults | options)
