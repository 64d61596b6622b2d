import math
import os
import signal
import threading
from importlib.metadata import version

import numpy as np
import pytest

import rhei

DAM = "[case]\nmodel = shallow-water\n[grid]\nx = -100, 100\ncells = 1000\n[time]\nend = 10\n"


def test_a_case_is_set_stepped_and_read():
    case = rhei.Case(text=DAM)
    case["initial.depth"] = "x < 0 ? 2 : 0"
    case["grid.x"] = np.array([-50.0, 50.0])
    with rhei.Run(case) as run:
        run.advance(4)
        x, _ = run.positions()
        celerity = math.sqrt(9.81 * 2)
        ritter = np.clip((2 * celerity - x / 4) / 3, 0, celerity) ** 2 / 9.81
        assert (run.time, run.shape, run.unit("depth")) == (4, (1, 1000), "m")
        assert np.abs(run.field("depth") - ritter).mean() < 2e-3
        assert run.results()["volume_error"] == pytest.approx(0, abs=1e-13)
    with pytest.raises(rhei.RheiError, match="closed"):
        run.field("depth")


def test_a_file_runs_with_other_keys(cases, tmp_path):
    run = rhei.run(cases / "poisson/poisson.ini", {"case.title": "Ροή"}, folder=tmp_path / "έξοδος")
    x, y = run.positions()
    assert run.field("value") == pytest.approx(x * (1 - x) * y * (1 - y), abs=1e-5)
    assert "Ροή" in (tmp_path / "έξοδος/summary.json").read_text()


def test_mistakes_are_raised_with_the_library_s_words():
    with pytest.raises(rhei.RheiError, match='did you mean "manning"') as caught:
        rhei.Run(rhei.Case(text=DAM + "[physics]\nmaning = 1\n"))
    assert caught.value.status == 2
    run = rhei.Run(rhei.Case(text=DAM + "[rain]\nrate = input\n"))
    with pytest.raises(rhei.RheiError, match="must be from 0"):
        run.set_input("rain", -1)
    with pytest.raises(rhei.RheiError, match="no input"):
        run.set_input("depth", 1)


def test_ctrl_c_stops_a_run_that_can_go_on():
    run = rhei.Run(rhei.Case(text=DAM.replace("end = 10", "end = 1e7") + "[initial]\ndepth = 1\n"))
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        run.advance(1e7)
    later = run.time + 1
    run.advance(later)
    assert 1 < run.time == later


def test_the_package_has_the_library_s_version():
    assert version("rhei") == rhei.version()
    assert len(rhei.models()) == 12
