"""The Malpasset flood in ANUGA, on the survey's own 26,000 triangles. Prints the seconds and the highest levels."""

import json
import sys
import time
from pathlib import Path

import anuga
import numpy as np
from matplotlib.tri import Triangulation
from numpy.typing import NDArray

DAM = np.array([[4701.183, 4143.407], [4655.553, 4392.104]])
SIDE_VALLEY, END = (4500, 5350), 4000


def initial_levels(centres: NDArray[np.float64], bed: NDArray[np.float64]) -> NDArray[np.float64]:
    """The reservoir at 100 m and the sea at 0. A side valley lies behind the line of the dam, but is dry."""
    along, offset = DAM[1] - DAM[0], centres - DAM[0]
    behind = along[0] * offset[:, 1] - along[1] * offset[:, 0] > 0
    in_side_valley = np.hypot(*(centres - SIDE_VALLEY).T) < 200
    return np.maximum(bed, np.where(behind & ~in_side_valley, 100.0, 0.0))


def main(data: Path, algorithm: str, mode: str, points: list[list[float]]) -> None:
    nodes = np.loadtxt(data / "survey_nodes.csv", delimiter=",", skiprows=1)
    triangles = np.loadtxt(data / "survey_triangles.csv", delimiter=",", skiprows=1, dtype=int)
    domain = anuga.Domain(nodes[:, :2], triangles)
    domain.set_flow_algorithm(algorithm)
    domain.set_store(False)
    bed = nodes[triangles, 2].mean(axis=1)
    domain.set_quantity("elevation", bed, location="centroids")
    domain.set_quantity("stage", initial_levels(nodes[triangles, :2].mean(axis=1), bed), location="centroids")
    domain.set_quantity("friction", 0.033)
    domain.set_boundary({"exterior": anuga.Reflective_boundary(domain)})
    domain.set_compute_mode(mode)
    watched = Triangulation(nodes[:, 0], nodes[:, 1], triangles).get_trifinder()(*np.transpose(points))
    highest = bed[watched]
    started = time.perf_counter()
    for _ in domain.evolve(yieldstep=2, finaltime=END):
        highest = np.maximum(highest, domain.quantities["stage"].centroid_values[watched])
    print(json.dumps({"seconds": time.perf_counter() - started, "levels": highest.tolist()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3], json.loads(sys.argv[4]))
