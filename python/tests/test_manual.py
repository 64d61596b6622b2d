"""What the manual tells a reader to type, works."""

import re
import shutil
import subprocess
import sys

import pytest

import rhei


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def test_the_tutorial(cases, tmp_path):
    page = cases.parent / "docs/tutorial.md"
    shutil.copy(cases / "shallow-water/jacksboro.tif", tmp_path / "dem.tif")
    (tmp_path / "storm.ini").write_text(blocks(page, "ini")[0])
    (tmp_path / "rain.csv").write_text(blocks(page, "csv")[0])
    run = rhei.run(tmp_path / "storm.ini", {"grid.resolution": 120}, folder=tmp_path / "out")
    area = (run.field("bed") > 0).sum() * 120**2
    assert run.result("volume_rain") == pytest.approx(0.065 * area, rel=1e-12)
    assert (tmp_path / "out/hazard.tif").exists() and not run.warnings


def test_the_python_page(cases, tmp_path):
    (tmp_path / "cases").symlink_to(cases)
    script = blocks(cases.parent / "docs/python.md", "python")[0]
    output = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True).stdout
    assert float(output) == pytest.approx(0, abs=1e-12)


def test_links_lead_somewhere(cases):
    for page in [cases.parent / "README.md", *cases.parent.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
