"""The Malpasset flood in ANUGA. Prints the seconds and the highest levels."""

import json
import sys
import time
from pathlib import Path

import anuga
import numpy as np
from matplotlib.tri import LinearTriInterpolator, Triangulation
from numpy.typing import NDArray

DAM = np.array([[4701.183, 4143.407], [4655.553, 4392.104]])
SIDE_VALLEY, END = (4500, 5350), 4000


def initial_levels(centres: NDArray[np.float64], bed: NDArray[np.float64]) -> NDArray[np.float64]:
    """The reservoir at 100 m and the sea at 0. A side valley lies behind the line of the dam, but is dry."""
    along, offset = DAM[1] - DAM[0], centres - DAM[0]
    behind = along[0] * offset[:, 1] - along[1] * offset[:, 0] > 0
    in_side_valley = np.hypot(*(centres - SIDE_VALLEY).T) < 200
    return np.maximum(bed, np.where(behind & ~in_side_valley, 100.0, 0.0))


def regular_mesh(data: Path, spacing: float) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Equilateral triangles, which allow the longest steps; the survey's own take ten times as long."""
    survey = np.loadtxt(data / "survey_nodes.csv", delimiter=",", skiprows=1)
    corners = np.loadtxt(data / "survey_triangles.csv", delimiter=",", skiprows=1, dtype=int)
    ground = LinearTriInterpolator(Triangulation(survey[:, 0], survey[:, 1], corners), survey[:, 2])
    low, high = survey.min(axis=0), survey.max(axis=0)
    x, y = np.meshgrid(np.arange(low[0], high[0], spacing), np.arange(low[1], high[1], spacing * np.sqrt(0.75)))
    x[1::2] += spacing / 2
    nodes = np.column_stack([x.ravel(), y.ravel(), ground(x.ravel(), y.ravel()).filled(np.nan)])
    triangles = Triangulation(nodes[:, 0], nodes[:, 1]).triangles
    used, triangles = np.unique(triangles[np.isfinite(nodes[triangles, 2]).all(axis=1)], return_inverse=True)
    return nodes[used], triangles.reshape(-1, 3)


def main(data: Path, algorithm: str, spacing: float, points: list[list[float]]) -> None:
    nodes, triangles = regular_mesh(data, spacing)
    domain = anuga.Domain(nodes[:, :2], triangles)
    domain.set_flow_algorithm(algorithm)
    domain.set_store(False)
    bed = nodes[triangles, 2].mean(axis=1)
    domain.set_quantity("elevation", bed, location="centroids")
    domain.set_quantity("stage", initial_levels(nodes[triangles, :2].mean(axis=1), bed), location="centroids")
    domain.set_quantity("friction", 0.033)
    domain.set_boundary({"exterior": anuga.Reflective_boundary(domain)})
    domain.set_compute_mode("unified")  # its loop in C
    watched = [np.hypot(*(domain.centroid_coordinates - point).T).argmin() for point in points]
    highest = bed[watched]
    started = time.perf_counter()
    for _ in domain.evolve(yieldstep=2, finaltime=END):
        highest = np.maximum(highest, domain.quantities["stage"].centroid_values[watched])
    print(json.dumps({"seconds": time.perf_counter() - started, "levels": highest.tolist()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]), json.loads(sys.argv[4]))
