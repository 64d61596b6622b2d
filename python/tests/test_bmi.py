import numpy as np
import pytest

from rhei.bmi import RheiBmi

GRID = "[grid]\nx = 0, 40\ny = 0, 60\ncells = 4, 3\n[time]\nend = 1000\n"


def started(path, text=None):
    if text:
        path.write_text(text)
    model = RheiBmi()
    model.initialize(str(path))
    return model


def test_what_a_flood_soaks_up_recharges_an_aquifer(tmp_path):
    flood = started(
        tmp_path / "a.ini", f"[case]\nmodel = shallow-water\n{GRID}[rain]\nrate = input\ninfiltration = 1e-3\n"
    )
    aquifer = started(
        tmp_path / "b.ini",
        f"[case]\nmodel = groundwater\n{GRID}[aquifer]\ntransmissivity = 1e-3\nstorativity = 0.1\nrecharge = input\n"
        "[initial]\nhead = 0\n",
    )
    assert (flood.get_input_var_names(), aquifer.get_var_units("recharge")) == (("rain",), "m/s")
    soaked, before = flood.get_value_ptr("depth"), 0
    while flood.get_current_time() < flood.get_end_time():
        flood.set_value_at_indices("rain", np.array([1, 6]), 1e-5 * (flood.get_current_time() < 299))
        flood.update()
        volume = flood.run.result("volume_infiltrated")
        aquifer.set_value("recharge", np.full(12, (volume - before) / 2400 / aquifer.get_time_step()))
        aquifer.update()
        before = volume
    assert soaked.max() == 0
    assert before == pytest.approx(2 * 200 * 1e-5 * 300, rel=1e-12)
    assert aquifer.get_value("head", np.empty(12)) == pytest.approx(before / 2400 / 0.1, rel=1e-6)


def test_a_pointer_follows_the_run(tmp_path):
    model = started(tmp_path / "a.ini", f"[case]\nmodel = shallow-water\n{GRID}[rain]\nrate = input\n")
    depth = model.get_value_ptr("depth")
    model.get_value_ptr("rain")[:] = 1e-4
    model.update_until(50)
    assert depth == pytest.approx(5e-3)
    with pytest.raises(KeyError, match="no input"):
        model.set_value("depth", depth)
    assert model.get_grid_type(0) == "uniform_rectilinear"
    assert list(model.get_grid_shape(0, np.empty(2, int))) == [3, 4]
    assert list(model.get_grid_spacing(0, np.empty(2))) == [20, 10]
    assert list(model.get_grid_origin(0, np.empty(2))) == [10, 5]
    assert list(model.get_grid_y(0, np.empty(3))) == [10, 30, 50]
    model.finalize()


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("groundwater/theis", "rectilinear"),
        ("potential-flow/nozzle", "structured_quadrilateral"),
        ("creeping-flow/wedge", "points"),
    ],
)
def test_each_grid_has_its_type(cases, name, kind):
    assert started(cases / f"{name}.ini").get_grid_type(0) == kind
