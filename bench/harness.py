"""Runs the built rhei command, and prints figures, for the other scripts."""

import json
import os
import statistics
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
    def rate(self) -> float:
        return float(self.summary["cell_updates_per_second"])

    @property
    def total_seconds(self) -> float:
        """Of the set-up and the solve."""
        return float(self.summary["seconds"]["setup"]) + self.solve_seconds


def run_rhei(case: Path, folder: Path, *options: str, may_stop: bool = False, ranks: int = 1) -> Run:
    """With `may_stop`, a run that has not converged counts too."""
    command = [str(ROOT / "build/rhei"), "run", str(case), "--out", str(folder), "--json", "--quiet", *options]
    if ranks > 1:
        command = ["mpirun", "--allow-run-as-root", "-n", str(ranks), *command]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL if may_stop else None, text=True
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in ((0, 3) if may_stop else (0,)):
        raise SystemExit(f"failed: {' '.join(command)}")
    return Run(json.loads(output), 1024 * usage.ru_maxrss)


def unjudged(folder: Path, name: str) -> Path:
    """A copy of a case without its expectations."""
    case = folder / "case.ini"
    case.write_text((ROOT / f"cases/{name}.ini").read_text().split("[expect]")[0])
    return case


def show(label: str, values: list[float], remark: str = "") -> None:
    spread = f"({min(values):.3g} to {max(values):.3g})" if len(values) > 1 else ""
    print(f"{label:52} {statistics.median(values):8.3g} {spread:18} {remark}", flush=True)
