"""A real Dask cluster of separate processes that listens on this computer's loopback alone."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
"""Dask serves HTTP even with no dashboard, on every interface unless it is told otherwise."""


def wait_until(condition: Callable[[], object], seconds: float = 180) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("The cluster did not get there in time.")
        time.sleep(0.05)


class LoopbackCluster:
    """Use with `contextlib.closing`. Its logs go into the folder."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._processes = folder, []
        contact = folder / "scheduler.json"
        self.scheduler = self._start(["scheduler", "--port", "0", "--scheduler-file", str(contact)], ROOT)
        try:
            wait_until(lambda: contact.exists() and contact.read_text().endswith("\n}"))
        except BaseException:
            self.close()
            raise
        self.address = json.loads(contact.read_text())["address"]

    def add_workers(self, count: int = 1, install: Path = ROOT) -> list[subprocess.Popen]:
        """Start workers that import from `install` first, and wait until they have joined."""
        first = len(self._processes)
        started = [
            self._start(["worker", self.address, "--nthreads", "1", "--no-nanny"], install) for _ in range(count)
        ]
        wait_until(lambda: all("Registered to" in self._log(first + n).read_text() for n in range(count)))
        return started

    def close(self) -> None:
        for process in self._processes:
            process.kill()
            process.wait()

    def _log(self, number: int) -> Path:
        return self._folder / f"{number}.log"

    def _start(self, arguments: list[str], install: Path) -> subprocess.Popen:
        path = os.pathsep.join(filter(None, [str(install), str(ROOT), os.environ.get("PYTHONPATH")]))
        variables = os.environ | {"PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(self._folder)}
        with self._log(len(self._processes)).open("w") as log:
            command = [sys.executable, "-m", "dask", *arguments, *PRIVATE]
            self._processes.append(subprocess.Popen(command, stdout=log, stderr=log, env=variables, cwd=self._folder))
        return self._processes[-1]
