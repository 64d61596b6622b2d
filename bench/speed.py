"""Speed beside Clawpack, the gain from a second thread, the cost of dry ground, and memory per cell."""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import ROOT, Run, run_rhei

CASE = ROOT / "cases/shallow-water/radial-dam-break.ini"
CELLS, END = 1000, 2.0  # as in the case


def ours(folder: Path, threads: int, *settings: str) -> Run:
    return run_rhei(CASE, folder, "--backend=cpu", f"--threads={threads}", *(f"--set={s}" for s in settings))


def clawpack_seconds(folder: Path) -> float:
    command = [sys.executable, str(ROOT / "bench/clawpack_dam_break.py"), str(CELLS), str(END)]
    return float(subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout.split()[-1])


def show(label: str, values: list[float], target: str = "") -> None:
    spread = f"({min(values):.3g} to {max(values):.3g})" if len(values) > 1 else ""
    print(f"{label:52} {statistics.median(values):8.3g} {spread:18} {target}")


def compare_speed(folder: Path, rounds: int) -> None:
    """The runs take turns, so that each ratio is of times under the same load."""
    peer, one, two, dry = [], [], [], []
    for _ in range(rounds):
        peer.append(clawpack_seconds(folder))
        one.append(ours(folder, 1))
        two.append(ours(folder, 2))
        dry.append(ours(folder, 1, "initial.depth=0", "expect.min_depth=", "time.max_step=0.002"))
    rates = [run.summary["cell_updates_per_second"] for run in one]
    print(f"{one[0].summary['device']}; median and range of {rounds} rounds")
    show("Clawpack, s per simulated s", [seconds / END for seconds in peer])
    show("rhei on one thread, s per simulated s", [run.solve_seconds / END for run in one])
    show("rhei on one thread, million cell updates per s", [1e-6 * rate for rate in rates])
    show("times as fast as Clawpack", [p / r.solve_seconds for p, r in zip(peer, one, strict=True)], "target: 3")
    show(
        "two threads over one",
        [a.solve_seconds / b.solve_seconds for a, b in zip(one, two, strict=True)],
        "target: 1.7",
    )
    show(
        "a dry step, in % of a wet one",
        [100 * w / d.summary["cell_updates_per_second"] for w, d in zip(rates, dry, strict=True)],
    )


def measure_memory(folder: Path) -> None:
    for side in (1000, 3163):
        run = ours(folder, 2, f"grid.cells={side},{side}", f"time.end={30 / side}")
        show(f"peak bytes of the process per cell, {side} x {side}", [run.peak_bytes / side**2], "target: 130")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as folder:
        compare_speed(Path(folder), rounds)
        measure_memory(Path(folder))


if __name__ == "__main__":
    main()
