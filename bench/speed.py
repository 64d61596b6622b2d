"""Speed beside Clawpack, ANUGA, hypre, simpleFoam and FreeFem++; scaling, memory per cell, and batches."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import fence
import floods
import simple_foam
from harness import ROOT, Run, run_rhei, show, unjudged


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
            show("  times as fast as hypre", [peer / own for (own, _), peer in pairs], "target: 4")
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
        show("  times as fast", [p / o for p, o in zip(peer, own, strict=True)], "target: 20")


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
    show("  times as fast", [peer / own for own, peer in pairs], "target: 3")


def time_small_cases(folder: Path, rounds: int) -> None:
    """From the start of the process to its end, with all files and plots. A flood loads GDAL for its maps."""
    for name in ("tank/tank", "poisson/fin", "channel/stoker", "shallow-water/stoker"):
        seconds = []
        for _ in range(rounds):
            started = time.perf_counter()
            run_rhei(ROOT / f"cases/{name}.ini", folder / "out")
            seconds.append(time.perf_counter() - started)
        show(f"s for {name}", seconds, "target: 0.2")


def main() -> None:
    def compare_malpasset(folder: Path, rounds: int) -> None:
        if arguments.malpasset:
            floods.compare_malpasset(folder, rounds, arguments.malpasset.resolve())
        else:
            print("Malpasset is left out: its data may not be shipped, so name their folder with --malpasset")

    parts: dict[str, list[Callable[[Path, int], None]]] = {
        "floods": [floods.compare_dam_break],
        "loads": [floods.compare_loads],
        "sizes": [floods.measure_sizes],
        "malpasset": [compare_malpasset],
        "start": [time_small_cases],
        "poisson": [compare_poisson],
        "ensemble": [lambda _, rounds: compare_ensemble(rounds)],
        "incompressible": [compare_incompressible, scale_incompressible],
        "film": [time_films],
        "fence": [compare_fence],
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--malpasset", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else parts:
            for measure in parts[name]:
                measure(Path(folder), arguments.rounds)


if __name__ == "__main__":
    main()
