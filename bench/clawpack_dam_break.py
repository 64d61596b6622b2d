"""radial-dam-break.ini by Clawpack's second-order, dimensionally split solver. Prints the seconds of its steps."""

import sys
import time

import numpy as np
from clawpack import pyclaw, riemann

GRAVITY = 9.81


def solve(cells: int, end: float) -> float:
    solver = pyclaw.ClawSolver2D(riemann.shallow_roe_with_efix_2D)
    solver.limiters = pyclaw.limiters.tvd.MC
    solver.dimensional_split = True
    solver.all_bcs = pyclaw.BC.wall
    solver.cfl_desired = 0.9
    domain = pyclaw.Domain([0, 0], [100, 100], [cells, cells])
    state = pyclaw.State(domain, 3)
    state.problem_data["grav"] = GRAVITY
    x, y = state.p_centers
    state.q[:] = 0
    state.q[0] = np.where(np.hypot(x - 50, y - 50) < 20, 2.5, 0.5)
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)
    solver.dt = 0.7 * (100 / cells) / (GRAVITY * 2.5) ** 0.5  # a first step that is not rejected
    started = time.perf_counter()
    solver.evolve_to_time(solution, end)
    return time.perf_counter() - started


if __name__ == "__main__":
    print(solve(int(sys.argv[1]), float(sys.argv[2])))
