"""The driven cavity and the pipe expansion for OpenFOAM's simpleFoam, on the grids that rhei uses."""

import math
import os
import re
import subprocess
import time
from pathlib import Path

ENVIRONMENT = {**os.environ, "WM_PROJECT_DIR": "/usr/share/openfoam"}  # where Debian keeps its settings


def write(case: Path, name: str, text: str, kind: str = "dictionary") -> None:
    path = case / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n{text}\n")


def write_field(case: Path, name: str, dimensions: str, start: str, patches: dict[str, str]) -> None:
    boundary = " ".join(f"{patch} {{ type {entry}; }}" for patch, entry in patches.items())
    text = f"dimensions [{dimensions} 0 0 0 0]; internalField uniform {start}; boundaryField {{ {boundary} }}"
    write(case, f"0/{name}", text, "volVectorField" if name == "U" else "volScalarField")


def write_settings(case: Path, viscosity: float, model: str, convection: str, relaxation: float) -> None:
    """SIMPLEC and GAMG. Of the relaxations from 0.9 to 0.99, each case has its fastest."""
    judged = (
        "(p|U)" if model == "laminar" else "(p|k|epsilon)"
    )  # the wedge's swirl is noise, whose residual never falls
    write(case, "constant/transportProperties", f"transportModel Newtonian; nu {viscosity};")
    write(case, "constant/turbulenceProperties", f"simulationType {model};")
    write(case, "system/controlDict", "startFrom startTime; startTime 0; endTime 2000; deltaT 1; writeInterval 2000;")
    schemes = f"""
        ddtSchemes {{ default steadyState; }} gradSchemes {{ default Gauss linear; }}
        divSchemes {{ default Gauss linear; div(phi,U) bounded Gauss {convection};
            div(phi,k) bounded Gauss upwind; div(phi,epsilon) bounded Gauss upwind; }}
        laplacianSchemes {{ default Gauss linear orthogonal; }} snGradSchemes {{ default orthogonal; }}
        interpolationSchemes {{ default linear; }}"""
    write(case, "system/fvSchemes", schemes)
    solution = f"""
        solvers {{ p {{ solver GAMG; smoother GaussSeidel; tolerance 0; relTol 0.1; }}
            "(U|k|epsilon)" {{ solver smoothSolver; smoother symGaussSeidel; tolerance 0; relTol 0.1; }} }}
        SIMPLE {{ consistent yes; pRefCell 0; pRefValue 0; residualControl {{ "{judged}" 1e-6; }} }}
        relaxationFactors {{ equations {{ U {relaxation}; "(k|epsilon)" {relaxation}; }} }}"""
    write(case, "system/fvSolution", solution)


def write_cavity(case: Path) -> None:
    mesh = """
        vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
        blocks (hex (0 1 2 3 4 5 6 7) (128 128 1) simpleGrading (1 1 1));
        boundary (lid { type wall; faces ((3 7 6 2)); } walls { type wall; faces ((0 4 7 3) (2 6 5 1) (1 5 4 0)); });
        defaultPatch { name sides; type empty; }"""
    write(case, "system/blockMeshDict", mesh)
    write_settings(case, 0.001, "laminar", "linear", 0.97)
    lid = "fixedValue; value uniform (1 0 0)"
    write_field(case, "U", "0 1 -1", "(0 0 0)", {"lid": lid, "walls": "noSlip", "sides": "empty"})
    write_field(case, "p", "0 2 -2", "0", {'"(lid|walls)"': "zeroGradient", "sides": "empty"})


def write_wedge(case: Path) -> None:
    half = math.radians(1)
    rings = [(0.0, 0)] + [(radius, side) for radius in (0.05, 0.1) for side in (-1, 1)]
    vertices = " ".join(f"({x} {r * math.cos(half)} {s * r * math.sin(half)})" for r, s in rings for x in (0, 2))
    mesh = f"""
        vertices ({vertices});
        blocks (hex (0 1 3 2 0 1 5 4) (200 20 1) simpleGrading (1 1 1)
            hex (2 3 7 6 4 5 9 8) (200 20 1) simpleGrading (1 1 1));
        boundary (jet {{ type patch; faces ((0 4 2 0)); }} outlet {{ type patch; faces ((1 3 5 1) (3 7 9 5)); }}
            walls {{ type wall; faces ((2 4 8 6) (6 8 9 7)); }}
            back {{ type wedge; faces ((0 2 3 1) (2 6 7 3)); }}
            front {{ type wedge; faces ((0 1 5 4) (4 5 9 8)); }});"""
    write(case, "system/blockMeshDict", mesh)


def write_expansion(case: Path) -> None:
    write_wedge(case)
    write_settings(case, 1.9e-5 / 1.2, "RAS; RAS { RASModel kEpsilon; turbulence on; }", "linearUpwind grad(U)", 0.95)
    given = "; value $internalField"
    fields = [  # with the types on the jet, the outlet and the walls
        ("U", "0 1 -1", "(7.5 0 0)", "fixedValue; value uniform (30 0 0)", "zeroGradient", "noSlip"),
        ("p", "0 2 -2", "0", "zeroGradient", f"fixedValue{given}", "zeroGradient"),
        ("k", "0 2 -2", "3.6", f"fixedValue{given}", "zeroGradient", f"kqRWallFunction{given}"),
        ("epsilon", "0 2 -3", "170.76", f"fixedValue{given}", "zeroGradient", f"epsilonWallFunction{given}"),
        ("nut", "0 2 -1", "0", f"calculated{given}", f"calculated{given}", f"nutkWallFunction{given}"),
    ]
    for name, dimensions, start, jet, outlet, walls in fields:
        patches = {"jet": jet, "outlet": outlet, "walls": walls, '"(front|back)"': "wedge"}
        write_field(case, name, dimensions, start, patches)


def solve(case: Path) -> tuple[float, int]:
    """The seconds and the iterations to residuals of 1e-6, without the meshing."""
    subprocess.run(["blockMesh"], cwd=case, env=ENVIRONMENT, check=True, capture_output=True)
    start = time.perf_counter()
    log = subprocess.run(["simpleFoam"], cwd=case, env=ENVIRONMENT, check=True, capture_output=True, text=True).stdout
    seconds = time.perf_counter() - start
    converged = re.search(r"converged in (\d+) iterations", log)
    if not converged:
        raise SystemExit("simpleFoam did not converge")
    return seconds, int(converged[1])
