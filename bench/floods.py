"""Floods beside Clawpack and ANUGA, and how their cost follows the water, the ranks and the size of the grid."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from harness import ROOT, Run, run_rhei, show, unjudged
from observations import probe_sections, read_table, rms

CELLS, END = 1000, 2.0  # as in the case
ANUGA_SCHEME = "DE_ader2"  # the quickest tried
SPACING = 60  # m, along a triangle or a cell. ANUGA errs by over 4 m from 70 on; rhei by under 3.4 from 36 to 70


def dam_break(folder: Path, *settings: str, threads: int = 1, ranks: int = 1) -> Run:
    case, options = unjudged(folder, "shallow-water/radial-dam-break"), (f"--set={s}" for s in settings)
    return run_rhei(case, folder / "out", "--backend=cpu", f"--threads={threads}", *options, ranks=ranks)


def peer_output(folder: Path, script: str, *arguments: str) -> str:
    command = [sys.executable, str(ROOT / "bench" / script), *arguments]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.run(command, cwd=folder, env=one_thread, check=True, capture_output=True, text=True)
    return done.stdout.splitlines()[-1]


def rate_ratios(above: list[Run], below: list[Run], factor: float = 1) -> list[float]:
    return [factor * a.rate / b.rate for a, b in zip(above, below, strict=True)]


def compare_dam_break(folder: Path, rounds: int) -> None:
    """The runs take turns, so that each ratio is of times under the same load."""
    peer, one, uneven, single, first = [], [], [], [], []
    for _ in range(rounds):
        peer.append(float(peer_output(folder, "clawpack_dam_break.py", str(CELLS), str(END))))
        one.append(dam_break(folder))
        single.append(dam_break(folder, "solver.precision=single"))
        first.append(dam_break(folder, "solver.order=1"))
        uneven.append(dam_break(folder, "grid.bed=0*x"))  # an expression switches the terms of the bed on
    print(f"{one[0].summary['device']}; median and range of {rounds} rounds")
    show("Clawpack, s per simulated s", [seconds / END for seconds in peer])
    show("rhei on one thread, s per simulated s", [run.solve_seconds / END for run in one])
    show("rhei on one thread, million cell updates per s", [1e-6 * run.rate for run in one])
    for label, runs, target in (
        ("times as fast as Clawpack", one, "target: 4.5"),
        ("  with the terms of an uneven bed on", uneven, ""),
        ("  in single precision", single, "target: 8"),
    ):
        show(label, [seconds / run.solve_seconds for seconds, run in zip(peer, runs, strict=True)], target)
    show("single precision over double", rate_ratios(single, one), "target: 1.7")
    show("first order over second", rate_ratios(first, one))


def compare_loads(folder: Path, rounds: int) -> None:
    """In 80 short steps the lake hardly spreads."""
    lake = ("initial.depth=hypot(x - 50, y - 50) < 12.62", "time.end=0.16", "time.max_step=0.002")
    storm_options = ("--backend=cpu", "--threads=1", "--set=output.formats=none")
    one, threads, ranks, partly_wet, storm = [], [], [], [], []
    for _ in range(rounds):
        threads.append(dam_break(folder, threads=2))
        ranks.append(dam_break(folder, ranks=2))
        one.append(dam_break(folder))
        partly_wet.append(dam_break(folder, *lake))
        storm.append(run_rhei(ROOT / "cases/shallow-water/storm.ini", folder / "out", *storm_options))
    show("two threads over one", rate_ratios(threads, one), "target: 1.7")
    show("two ranks over one", rate_ratios(ranks, one), "target: 1.7")
    show("a step with 5 % wet, in % of a wholly wet one", rate_ratios(one, partly_wet, 100), "target: 15")
    show("storm.ini, in % of the dam break's rate", rate_ratios(storm, one, 100), "target: 60")


def measure_sizes(folder: Path, _: int) -> None:
    for side in (1000, 3163, 10000):
        run = dam_break(folder, f"grid.cells={side},{side}", f"time.end={30 / side}", threads=2)
        show(f"peak bytes of the process per cell, {side} x {side}", [run.peak_bytes / side**2], "target: 130")
        show(f"  ns per cell in each of {run.summary['steps']} steps, on two threads", [1e9 / run.rate])
        show("  ns per cell for the set-up", [1e9 * run.summary["seconds"]["setup"] / side**2])


def compare_malpasset(folder: Path, rounds: int, data: Path) -> None:
    """The error is that of the highest levels at the 17 marks and the 9 gauges."""
    rows = [row for name in ("high_water_marks", "scale_model_gauges") for row in read_table(data / f"{name}.csv")]
    points = {row["id"]: (float(row["x_m"]), float(row["y_m"])) for row in rows}
    observed = np.array([row["max_level_m"] for row in rows])
    case = folder / "malpasset.ini"
    case.write_text(
        f"[case]\nmodel = shallow-water\n[grid]\nterrain = {data}/terrain.asc\nresolution = {SPACING}\n"
        f"[physics]\nmanning = 0.033\n[initial]\ndepth = {data}/depth0.asc\n[time]\nend = 4000\n"
        f"[output]\nformats = none\n{probe_sections(points)}"
    )
    own, peer = [], []
    for _ in range(rounds):
        own.append(run_rhei(case, folder / "out", "--backend=cpu", "--threads=1"))
        arguments = (str(data), ANUGA_SCHEME, str(SPACING), json.dumps(list(points.values())))
        peer.append(json.loads(peer_output(folder, "anuga_malpasset.py", *arguments)))
    levels = np.array([own[0].summary["probes"][name]["max_level"] for name in points])
    show("rhei, s for Malpasset", [run.solve_seconds for run in own], f"RMS error {rms(levels - observed):.2f} m")
    show("  ANUGA, s", [run["seconds"] for run in peer], f"RMS error {rms(peer[0]['levels'] - observed):.2f} m")
    show("  times as fast", [p["seconds"] / o.solve_seconds for p, o in zip(peer, own, strict=True)], "target: 20")
