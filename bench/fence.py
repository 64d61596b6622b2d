"""The fence at 75 degrees beside FreeFem++, each on the coarsest mesh tried that meets the same accuracy."""

import subprocess
import time
from pathlib import Path

from harness import ROOT, run_rhei

# Converged values, and how close each code must come.
WANTED = {
    "separation": (0.49368, 0.002),
    "reattachment": (1.11405, 0.002),
    "force_x": (3.44002, 0.001),
    "force_y": (-0.61638, 0.001),
}


def check(code: str, values: list[float]) -> None:
    for (name, (wanted, tolerance)), value in zip(WANTED.items(), values, strict=False):
        if abs(value - wanted) > tolerance:
            raise SystemExit(f"{code} gives {name} = {value}, not {wanted} +- {tolerance}")


def own_seconds(case: Path, folder: Path) -> float:
    """From the start of the process to its end. The eddies in the corners are not asked for."""
    settings = ["mesh.fineness=0.65", "mesh.corners=0", "solver.tolerance=1e-5", "output.formats=none"]
    start = time.perf_counter()
    run = run_rhei(case, folder, "--backend=cpu", "--threads=1", *(f"--set={s}" for s in settings))
    seconds = time.perf_counter() - start
    check("rhei", [run.summary["results"][name] for name in WANTED])
    return seconds


def peer_seconds() -> float:
    command = ["FreeFem++-nw", "-v", "0", str(ROOT / "bench/fence.edp"), "1.1"]
    start = time.perf_counter()
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    seconds = time.perf_counter() - start
    check("FreeFem++", [float(word) for word in output.splitlines()[-1].split()])
    return seconds
