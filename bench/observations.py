"""Runs three measured floods and waves, and sets the results beside the observations.

The data may not be shipped, so this takes their folder, with malpasset/, monai/ and conical-island/ in it.
It needs NumPy and Matplotlib. Cases, output and plots go to out/observations.
"""

import argparse
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

from harness import ROOT, run_rhei

Array = NDArray[np.float64]
Table = NDArray[Any]
OUT = ROOT / "out/observations"


def read_table(path: Path) -> Table:
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def rms(differences: Array) -> float:
    return float(np.sqrt(np.mean(np.square(differences))))


def describe_fit(computed: Array, observed: Array) -> str:
    error, peak, measured = (1e3 * metres for metres in (rms(computed - observed), computed.max(), observed.max()))
    return f"RMS {error:.2f} mm; peak {peak:.1f} mm, measured {measured:.1f}"


def probe_sections(points: dict[str, tuple[float, float]]) -> str:
    return "".join(f"[probe.{name}]\nat = {x}, {y}\n" for name, (x, y) in points.items())


def solve(name: str, sections: str, points: dict[str, tuple[float, float]]) -> dict[str, Any]:
    case = OUT / f"{name}.ini"
    case.write_text(f"[case]\nmodel = shallow-water\ntitle = {name}\n{sections}\n{probe_sections(points)}")
    run = run_rhei(case, OUT / name)
    error = run.summary["results"]["volume_error"]
    print(f"\n{name}: {run.summary['steps']} steps in {run.solve_seconds:.1f} s, volume error {error:.0e}")
    return dict(run.summary["probes"])


def level_series(name: str, probe: str, times: Array) -> Array:
    path = OUT / name / "probes.csv"
    column = path.read_text().partition("\n")[0].split(",").index(f"probe.{probe}.level [m]")
    rows = np.loadtxt(path, delimiter=",", skiprows=1)
    return np.asarray(np.interp(times, rows[:, 0], rows[:, column]))


def compare_gauges(name: str, times: Array, start: float, measured: dict[str, Array]) -> None:
    """`start` is the time of the files at which the run begins."""
    figure, panels = plt.subplots(len(measured), sharex=True, figsize=(8, 1.8 * len(measured)), layout="constrained")
    for panel, (gauge, observed) in zip(panels, measured.items(), strict=True):
        computed = level_series(name, gauge, times - start)
        print(f"  {gauge}: {describe_fit(computed, observed)}")
        panel.plot(times, 1e3 * observed, color="0.55", label="measured")
        panel.plot(times, 1e3 * computed, color="#0072b2", label="rhei")
        panel.set_ylabel(f"{gauge} [mm]")
    panels[0].set_title(name)
    panels[0].legend(loc="upper left")
    panels[-1].set_xlabel("time [s]")
    figure.savefig(OUT / f"{name}.png", dpi=100)


def malpasset(data: Path) -> None:
    marks, gauges, transformers = (
        read_table(data / f"{name}.csv") for name in ("high_water_marks", "scale_model_gauges", "transformers")
    )
    points = {row["id"]: (row["x_m"], row["y_m"]) for table in (marks, gauges, transformers) for row in table}
    probes = solve(
        "malpasset",
        f"[grid]\nterrain = {data}/terrain.asc\n[physics]\nmanning = 0.033\n"
        f"[initial]\ndepth = {data}/depth0.asc\n[time]\nend = 4000",
        points,
    )
    for label, table in (("high-water marks", marks), ("scale-model gauges", gauges)):
        errors = np.array([probes[row["id"]]["max_level"] - row["max_level_m"] for row in table])
        print(f"  {label}: RMS {rms(errors):.2f} m, mean {errors.mean():+.2f} m")
        print("   ", ", ".join(f"{name} {error:+.1f}" for name, error in zip(table["id"], errors, strict=True)))
    print(
        "  arrivals, s:",
        ", ".join(f"{r['id']} {probes[r['id']]['arrival_time']:.0f} ({r['arrival_s']:.0f})" for r in gauges),
    )
    for row in transformers[1:]:
        observed = row["cutoff_s"] - transformers[0]["cutoff_s"]
        travel = probes[row["id"]]["arrival_time"] - probes["A"]["arrival_time"]
        print(f"  transformer A to {row['id']}: {travel:.0f} s, observed {observed} s")


def highest_wet_ground(prefix: str, probes: dict[str, Any]) -> float:
    reached = [p["max_level"] for name, p in probes.items() if name.startswith(prefix) and p["max_depth"] > 1e-3]
    return float(max(reached, default=np.nan))


def monai(data: Path, resolution: str) -> None:
    gauges = {"ch5": (4.521, 1.196), "ch7": (4.521, 1.696), "ch9": (4.521, 2.196)}
    runup = read_table(data / "runup.csv")
    around = np.linspace(-0.042, 0.042, 7)  # three cells each way
    shore = {
        f"r{k}_{i}_{j}": (row["x_m"] + dx, row["y_m"] + dy)
        for k, row in enumerate(runup)
        for i, dx in enumerate(around)
        for j, dy in enumerate(around)
    }
    name = "monai-half" if resolution else "monai"
    probes = solve(
        name,
        f"[grid]\nterrain = {data}/terrain.asc\ncrs = local\n{resolution}\n"
        "[physics]\nmanning = 0.01\n[initial]\nlevel = 0\n"
        f"[boundary.west]\ntype = level\nlevel = {data}/incident_wave.csv\n[time]\nend = 22.5\n"
        "[output]\nprobe_every = 0.05\nthreshold = 1 mm",
        gauges | shore,
    )
    table = read_table(data / "gauges.csv")
    table = table[(table["t_s"] >= 10) & (table["t_s"] <= 22.5)]
    compare_gauges(name, table["t_s"], 0, {gauge: table[f"{gauge}_m"] for gauge in gauges})
    for k, row in enumerate(runup):
        trials = [1e3 * row[f"trial{n}_m"] for n in range(1, 7)]
        computed = 1e3 * highest_wet_ground(f"r{k}_", probes)
        print(f"  run-up {k + 1}: {computed:.0f} mm, measured {min(trials):.0f} to {max(trials):.0f}")


def write_first_pulse(path: Path, times: Array, level: Array) -> None:
    """Up to the time at which the wave has passed; what the gauges saw later was reflected."""
    peak = int(level.argmax())
    passed = peak + int(np.argmax(level[peak:] < 0.02 * level[peak]))
    np.savetxt(path, np.column_stack([times, np.where(np.arange(times.size) < passed, level, 0)]), delimiter=",")


def conical_island(data: Path, wave: str, west: float) -> None:
    name, start, end = f"conical-island-{wave}", 24.0, 39.0
    table, runup = read_table(data / f"gauges_{wave}.csv"), read_table(data / f"runup_{wave}.csv")
    during = (table["t_s"] >= start) & (table["t_s"] <= end)
    levels = {
        n: (table[f"g{n}_m"] - table[f"g{n}_m"][table["t_s"] < start].mean())[during]
        for n in (1, 2, 3, 4, 6, 9, 16, 22)
    }
    times = table["t_s"][during]
    write_first_pulse(OUT / f"{name}.csv", times - start, np.mean([levels[n] for n in (1, 2, 3, 4)], axis=0))
    gauges = {"g6": (9.36, 13.8), "g9": (10.36, 13.8), "g16": (12.96, 11.22), "g22": (15.56, 13.8)}
    rays = {
        f"r{k}_{i}": (12.96 + r * np.sin(angle), 13.8 - r * np.cos(angle))
        for k, angle in enumerate(np.radians(runup["angle_deg"]))
        for i, r in enumerate(np.arange(1.4, 2.4, 0.025))
    }
    probes = solve(
        name,
        f"[grid]\nx = {west}, 25\ny = -0.3, 27.9\ncells = {round((25 - west) / 0.05)}, 564\n"
        "bed = min(0.625, max(0, (3.6 - hypot(x - 12.96, y - 13.8))/4)) - 0.32\n[initial]\nlevel = 0\n"
        f"[boundary.west]\ntype = level\nlevel = {name}.csv\n[boundary.east]\ntype = open\n"
        f"[time]\nend = {end - start}\n"
        "[output]\nprobe_every = 0.04\nthreshold = 1 mm",
        gauges | rays,
    )
    compare_gauges(name, times, start, {gauge: levels[int(gauge[1:])] for gauge in gauges})
    computed = np.array([highest_wet_ground(f"r{k}_", probes) for k in range(runup.size)])
    print(f"  run-up: {describe_fit(computed, runup['runup_m'])}")


def main() -> None:
    names = ["malpasset", "monai", "conical-island"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=names)
    arguments = parser.parse_args()
    data, chosen = arguments.data.resolve(), [arguments.only] if arguments.only else names
    OUT.mkdir(parents=True, exist_ok=True)
    if "malpasset" in chosen:
        malpasset(data / "malpasset")
    if "monai" in chosen:
        monai(data / "monai", "resolution = 0.028")
        monai(data / "monai", "")
    if "conical-island" in chosen:
        for wave, west in (("a", 5.76), ("b", 6.82), ("c", 7.56)):
            conical_island(data / "conical-island", wave, west)


if __name__ == "__main__":
    main()
