"""Runs the built rhei command for the other scripts."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]
    peak_bytes: int

    @property
    def solve_seconds(self) -> float:
        return float(self.summary["seconds"]["solve"])

    @property
    def total_seconds(self) -> float:
        """Of the set-up and the solve."""
        return float(self.summary["seconds"]["setup"]) + self.solve_seconds


def run_rhei(case: Path, folder: Path, *options: str, may_stop: bool = False) -> Run:
    """With `may_stop`, a run that has not converged counts too."""
    command = [str(ROOT / "build/rhei"), "run", str(case), "--out", str(folder), "--json", "--quiet", *options]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL if may_stop else None, text=True
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in ((0, 3) if may_stop else (0,)):
        raise SystemExit(f"failed: {' '.join(command)}")
    return Run(json.loads(output), 1024 * usage.ru_maxrss)
