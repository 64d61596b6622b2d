"""Speed beside Clawpack, hypre, simpleFoam and FreeFem++, its scaling, memory per cell, and the speed of a batch."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import fence
import simple_foam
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


def speed_ups(slow: list[Run], fast: list[Run]) -> list[float]:
    return [a.solve_seconds / b.solve_seconds for a, b in zip(slow, fast, strict=True)]


def compare_speed(folder: Path, rounds: int) -> None:
    """The runs take turns, so that each ratio is of times under the same load."""
    peer, one, two, uneven, dry, single, first = [], [], [], [], [], [], []
    for _ in range(rounds):
        peer.append(clawpack_seconds(folder))
        one.append(ours(folder, 1))
        single.append(ours(folder, 1, "solver.precision=single", "expect.volume_error="))
        first.append(ours(folder, 1, "solver.order=1"))
        two.append(ours(folder, 2))
        uneven.append(ours(folder, 1, "grid.bed=0*x"))  # an expression switches the terms of the bed on
        dry.append(ours(folder, 1, "initial.depth=0", "expect.min_depth=", "time.max_step=0.002"))
    rates = [run.summary["cell_updates_per_second"] for run in one]
    print(f"{one[0].summary['device']}; median and range of {rounds} rounds")
    show("Clawpack, s per simulated s", [seconds / END for seconds in peer])
    show("rhei on one thread, s per simulated s", [run.solve_seconds / END for run in one])
    show("rhei on one thread, million cell updates per s", [1e-6 * rate for rate in rates])
    show("times as fast as Clawpack", [p / r.solve_seconds for p, r in zip(peer, one, strict=True)], "target: 4.5")
    show("  with the terms of an uneven bed on", [p / r.solve_seconds for p, r in zip(peer, uneven, strict=True)])
    show("  in single precision", [p / r.solve_seconds for p, r in zip(peer, single, strict=True)], "target: 8")
    show("single precision over double", speed_ups(one, single), "target: 1.7")
    show("first order over second", speed_ups(one, first))
    show(
        "two threads over one",
        speed_ups(one, two),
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


def poisson(folder: Path, side: int) -> tuple[float, Run]:
    """The seconds of set-up and solve, on one thread."""
    settings = [f"grid.cells={side},{side}", "output.formats=none"]
    run = run_rhei(
        ROOT / "cases/poisson/poisson.ini", folder, "--backend=cpu", "--threads=1", *(f"--set={s}" for s in settings)
    )
    return run.total_seconds, run


def hypre_seconds(side: int) -> float:
    command = [str(ROOT / "build/hypre_poisson"), str(side)]
    return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()[0])


def compare_poisson(folder: Path, rounds: int) -> None:
    per_cell = {}
    for side in (1024, 2048, 4096):
        pairs = [(poisson(folder, side), hypre_seconds(side) if side < 4096 else 0) for _ in range(rounds)]
        seconds = [own for (own, _), _ in pairs]
        per_cell[side] = statistics.median(seconds) / side**2
        show(f"rhei, s for Poisson on {side} x {side}", seconds)
        if side < 4096:
            show("  hypre, s", [peer for _, peer in pairs])
            show("  times as fast as hypre", [peer / own for (own, _), peer in pairs], "target: 3")
        show("  peak bytes of the process per cell", [pairs[0][0][1].peak_bytes / side**2], "target: 150")
    show("time per cell at 4096 over that at 1024", [per_cell[4096] / per_cell[1024]], "target: 1.5")


def bench_rate(name: str, threads: int) -> float:
    command = [str(ROOT / "build/rhei"), "bench", name, "--backend=cpu", f"--threads={threads}", "--json"]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return float(json.loads(output)["benchmarks"][0]["cell_updates_per_second"])


def compare_ensemble(rounds: int) -> None:
    """The flood runs before and after each ensemble, which takes longer."""
    flood, one, two = [], [], []
    for _ in range(rounds):
        before = bench_rate("dam-break", 1)
        one.append(bench_rate("ensemble", 1))
        flood.append((before + bench_rate("dam-break", 1)) / 2)
        two.append(bench_rate("ensemble", 2))
    show("1000 channels, million cell updates per s", [1e-6 * rate for rate in one])
    show("  in % of the flood kernel's", [100 * a / b for a, b in zip(one, flood, strict=True)], "target: 70")
    show("  two threads over one", [b / a for a, b in zip(one, two, strict=True)], "target: 1.7")


def unjudged(folder: Path, name: str) -> Path:
    """A copy of a case without its expectations."""
    case = folder / "case.ini"
    case.write_text((ROOT / f"cases/{name}.ini").read_text().split("[expect]")[0])
    return case


def viscous(folder: Path, name: str, *settings: str) -> Run:
    case = unjudged(folder, f"incompressible/{name}")
    options = (f"--set={setting}" for setting in ("output.formats=none", *settings))
    return run_rhei(
        case,
        folder / "out",
        "--backend=cpu",
        "--threads=1",
        *options,
        may_stop=any("max_iterations" in s for s in settings),
    )


def compare_incompressible(folder: Path, rounds: int) -> None:
    """Neither code solves for heat."""
    unheated = ["boundary.jet.temperature=", "boundary.top.heat_flux="]
    for name, write, settings in [
        ("cavity", simple_foam.write_cavity, ["parameters.stretch=0"]),
        ("expansion", simple_foam.write_expansion, unheated),
    ]:
        write(folder / name)
        pairs = [(viscous(folder, name, *settings), simple_foam.solve(folder / name)) for _ in range(rounds)]
        own = [run.total_seconds for run, _ in pairs]
        peer = [seconds for _, (seconds, _) in pairs]
        show(f"rhei, s for the {name}, {pairs[0][0].summary['steps']} iterations", own)
        show(f"  simpleFoam, s, {pairs[0][1][1]} iterations", peer)
        show("  times as fast", [p / o for p, o in zip(peer, own, strict=True)], "target: 10")


def scale_incompressible(folder: Path, rounds: int) -> None:
    """Thirty iterations of turbulent flow with heat. The smallest grid shows what the process needs besides."""
    idle = viscous(folder, "expansion", "grid.cells=20,4", "solver.max_iterations=1").peak_bytes
    for columns, rows in ((250, 40), (800, 125), (2500, 400)):
        runs = [
            viscous(folder, "expansion", f"grid.cells={columns},{rows}", "solver.max_iterations=30")
            for _ in range(rounds)
        ]
        nanoseconds = [1e9 / run.summary["cell_updates_per_second"] for run in runs]
        show(f"ns per cell and iteration, {columns * rows} cells", nanoseconds, "target: flat")
    show("  bytes per cell", [(runs[0].peak_bytes - idle) / (columns * rows)], "target: 500")


def time_films(folder: Path, rounds: int) -> None:
    """The thesis's twenty cases, and the cost of a long wall."""

    def film(*settings: str) -> Run:
        options = (f"--set={setting}" for setting in ("output.formats=none", *settings))
        return run_rhei(unjudged(folder, "film/wavy-wall"), folder / "out", "--backend=cpu", "--threads=1", *options)

    walls = [(reynolds, steepness) for reynolds in (80, 180, 220, 300) for steepness in (0.05, 0.1, 0.15, 0.3, 0.5)]
    runs = [film(f"film.reynolds={reynolds}", f"wall.steepness={steepness}") for reynolds, steepness in walls]
    show("s for a wavy wall of the thesis", [run.total_seconds for run in runs], "target: all below 10")
    pairs = [[film(f"wall.waves={waves}").solve_seconds for waves in (10, 100)] for _ in range(rounds)]
    show("s for heat and mass on 10 waves", [few for few, _ in pairs])
    show("  on 100 waves, over that", [many / few for few, many in pairs], "target: 10")


def compare_fence(folder: Path, rounds: int) -> None:
    case = unjudged(folder, "creeping-flow/fence")
    pairs = [(fence.own_seconds(case, folder / "out"), fence.peer_seconds()) for _ in range(rounds)]
    show("rhei, s for the fence", [own for own, _ in pairs])
    show("  FreeFem++, s", [peer for _, peer in pairs])
    show("  times as fast", [peer / own for own, peer in pairs], "target: 2")


def main() -> None:
    parts: dict[str, list[Callable[[Path, int], None]]] = {
        "floods": [compare_speed, lambda folder, _: measure_memory(folder)],
        "poisson": [compare_poisson],
        "ensemble": [lambda _, rounds: compare_ensemble(rounds)],
        "incompressible": [compare_incompressible, scale_incompressible],
        "film": [time_films],
        "fence": [compare_fence],
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else parts:
            for measure in parts[name]:
                measure(Path(folder), arguments.rounds)


if __name__ == "__main__":
    main()
