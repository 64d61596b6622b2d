"""The Basic Model Interface 2.0 of CSDMS. The configuration file is a case, and all variables lie on grid 0."""

from typing import NoReturn

import numpy as np
from bmipy import Bmi
from numpy.typing import ArrayLike, NDArray

from rhei.runs import Run

Values = NDArray[np.float64]
Indices = NDArray[np.int_]
UPDATES = 100  # in a run; rhei takes steps of its own within each


def _is_even(axis: Values) -> bool:
    return axis.size < 3 or bool(np.allclose(np.diff(axis), axis[1] - axis[0], rtol=1e-7, atol=0))


class RheiBmi(Bmi):  # type: ignore[misc,unused-ignore]
    """Its outputs are the fields of the case, and its inputs the keys to which that gives the value `input`."""

    def initialize(self, config_file: str) -> None:
        self.run = Run(config_file)
        self._x, self._y = self.run.positions()
        self._inputs = {name: np.zeros(self._x.size) for name in self.run.inputs}
        self._outputs: dict[str, Values] = {}  # those that a caller may hold

    def update(self) -> None:
        time = self.run.time + self.get_time_step()
        self.update_until(time if time < self.run.end * (1 - 1e-12) else self.run.end)

    def update_until(self, time: float) -> None:
        for name, values in self._inputs.items():
            self.run.set_input(name, values.reshape(self.run.shape))
        self.run.advance(time)
        for name, values in self._outputs.items():
            values[:] = self.run.field(name).ravel()

    def finalize(self) -> None:
        self.run.close()

    # ---- The model and its time ----

    def get_component_name(self) -> str:
        return "rhei"

    # bmipy's hints ask for exactly one name.
    def get_input_var_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(self._inputs)

    def get_output_var_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(self.run.fields)

    def get_input_item_count(self) -> int:
        return len(self._inputs)

    def get_output_item_count(self) -> int:
        return len(self.run.fields)

    def get_start_time(self) -> float:
        return 0.0

    def get_current_time(self) -> float:
        return self.run.time

    def get_end_time(self) -> float:
        return self.run.end

    def get_time_step(self) -> float:
        return self.run.end / UPDATES

    def get_time_units(self) -> str:
        return "s"

    # ---- Variables ----

    def get_var_grid(self, name: str) -> int:
        return 0

    def get_var_type(self, name: str) -> str:
        return "float64"

    def get_var_units(self, name: str) -> str:
        return self.run.unit(name) or "1"

    def get_var_itemsize(self, name: str) -> int:
        return self._x.itemsize

    def get_var_nbytes(self, name: str) -> int:
        return self._x.nbytes

    def get_var_location(self, name: str) -> str:
        return "node"

    def get_value_ptr(self, name: str) -> Values:
        """Each update renews an output, and reads an input."""
        if name not in self._inputs and name not in self._outputs:
            self._outputs[name] = self.run.field(name).ravel()
        return self._inputs[name] if name in self._inputs else self._outputs[name]

    def get_value(self, name: str, dest: Values) -> Values:
        dest[:] = self.get_value_ptr(name)
        return dest

    def get_value_at_indices(self, name: str, dest: Values, inds: Indices) -> Values:
        dest[:] = self.get_value_ptr(name)[inds]
        return dest

    def _input(self, name: str) -> Values:
        if name not in self._inputs:
            raise KeyError(f'"{name}" is no input of this case, which has {list(self._inputs) or "none"}')
        return self._inputs[name]

    def set_value(self, name: str, src: ArrayLike) -> None:
        self._input(name)[:] = np.ravel(src)

    def set_value_at_indices(self, name: str, inds: Indices, src: ArrayLike) -> None:
        self._input(name)[inds] = src

    # ---- The grid. Its nodes are the places of rhei's values ----

    def get_grid_type(self, grid: int) -> str:
        if np.all(self._x == self._x[:1]) and np.all(self._y == self._y[:, :1]):
            return "uniform_rectilinear" if _is_even(self._x[0]) and _is_even(self._y[:, 0]) else "rectilinear"
        return "structured_quadrilateral" if self.run.shape[0] > 1 else "points"

    def get_grid_rank(self, grid: int) -> int:
        return 2

    def get_grid_size(self, grid: int) -> int:
        return self._x.size

    def get_grid_node_count(self, grid: int) -> int:
        return self._x.size

    def get_grid_shape(self, grid: int, shape: Indices) -> Indices:
        shape[:] = self.run.shape
        return shape

    def get_grid_spacing(self, grid: int, spacing: Values) -> Values:
        """Across a single row it is that along it."""
        steps = [axis[1] - axis[0] if axis.size > 1 else 0 for axis in (self._y[:, 0], self._x[0])]
        spacing[:] = [step or max(steps) for step in steps]
        return spacing

    def get_grid_origin(self, grid: int, origin: Values) -> Values:
        origin[:] = self._y[0, 0], self._x[0, 0]
        return origin

    def get_grid_x(self, grid: int, x: Values) -> Values:
        x[:] = self._x[0] if self.get_grid_type(grid).endswith("rectilinear") else self._x.ravel()
        return x

    def get_grid_y(self, grid: int, y: Values) -> Values:
        y[:] = self._y[:, 0] if self.get_grid_type(grid).endswith("rectilinear") else self._y.ravel()
        return y

    def _unstructured(self, *_: object, **__: object) -> NoReturn:
        raise NotImplementedError(
            "the interface asks this only of grids that are unstructured or have three dimensions"
        )

    get_grid_z = get_grid_edge_count = get_grid_face_count = get_grid_edge_nodes = _unstructured
    get_grid_face_edges = get_grid_face_nodes = get_grid_nodes_per_face = _unstructured
