"""Other programs read what rhei writes."""

import shutil

import meshio
import numpy as np
import pytest
import xarray
from compliance_checker.runner import CheckSuite, ComplianceChecker

import rhei

SMALL = {"grid.cells": (8, 6), "time.end": 0.1}
SAMPLES = [
    ("shallow-water/storm", {"time.end": 20, "case.start": "2024-03-01 14:30", "output.maps": "hazard, duration"}),
    ("shallow-water/radial-dam-break", SMALL | {"grid.crs": "EPSG:2154"}),
    ("shallow-water/radial-dam-break", SMALL | {"grid.crs": "EPSG:3035"}),
    ("shallow-water/radial-dam-break", SMALL | {"grid.crs": "EPSG:5070"}),
    ("shallow-water/fvunstdy", {}),
    ("channel/moving-bed", {}),
    ("pipe/friction", {}),
    ("poisson/fin", {}),
    ("groundwater/hantush", {}),
    ("transport/oxygen-sag", {}),
    ("unsaturated/layers", {}),
    ("potential-flow/radial", {}),
    ("incompressible/expansion", {"grid.cells": (40, 8)}),
    ("film/flat-wall", {}),
    ("creeping-flow/wedge", {}),
]


def finished(path, settings, folder):
    case = rhei.Case(path, text=path.read_text().partition("[expect]")[0])
    for key, value in settings.items():
        case[key] = value
    run = rhei.Run(case, folder=folder)
    run.finish()
    return run


@pytest.mark.parametrize(("name", "settings"), SAMPLES)
def test_netcdf_follows_cf_and_opens_in_xarray_and_vtk_in_meshio(cases, tmp_path, name, settings):
    run = finished(cases / f"{name}.ini", settings | {"output.formats": "netcdf, vtk"}, tmp_path)
    CheckSuite.load_all_available_checkers()
    findings = tmp_path / "findings.txt"
    passed, crashed = ComplianceChecker.run_checker(
        str(tmp_path / "fields.nc"), ["cf:1.8"], 0, "normal", output_filename=str(findings)
    )
    assert passed and not crashed, findings.read_text()

    mesh = meshio.read(sorted(tmp_path.glob("*.vtu"))[-1])
    assert np.array_equal(mesh.points[:, 0], run.positions()[0].ravel())
    assert set(mesh.cells[0].data.ravel()) == set(range(len(mesh.points)))
    with xarray.open_dataset(tmp_path / "fields.nc") as data:
        for field in run.fields:
            last = data[field].isel(time=-1, missing_dims="ignore")
            assert np.array_equal(last, run.field(field), equal_nan=True)
            assert np.array_equal(mesh.point_data[field].ravel(), run.field(field).ravel(), equal_nan=True)
        if "case.start" in settings:
            assert data.time[-1] == np.datetime64("2024-03-01T14:30:20")


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Debian's chromium")
@pytest.mark.parametrize("name", ["radial-dam-break", "stoker", "fvunstdy"])
def test_a_report_plays_in_a_browser_without_any_other_file(cases, tmp_path, name):
    from playwright.sync_api import sync_playwright

    title = "<script>alert('x')</script> & \"Ροή\""
    settings = {"grid.cells": (200, 200)} if name == "radial-dam-break" else {}
    finished(cases / f"shallow-water/{name}.ini", settings | {"case.title": title, "output.formats": "html"}, tmp_path)
    with sync_playwright() as driver:
        page, troubles = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(), []
        for event in ("pageerror", "dialog", "requestfailed"):
            page.on(event, lambda trouble: troubles.append(trouble))
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_function("slider.value > 0")
        assert page.inner_text("h1") == title
        assert page.evaluate("[...document.images].every(i => i.naturalWidth > 0 && i.src.startsWith('data:'))")
        views = []
        for key in ("Home", "End"):
            page.press("#slider", key)
            views.append(page.locator("#reel").locator("..").screenshot())
        assert views[0] != views[1]
        assert not troubles
