"""Cases and their runs."""

import json
import os
import signal
import threading
import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from ctypes import byref, c_double, c_void_p, sizeof
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rhei._library import Info, OnProgress, Options, Result, RheiError, call, library, texts

Setting = str | float | Path | Iterable[float] | None
BAD_INPUT = 2

# UDUNITS and NetCDF, which the library uses, are not thread-safe.
_ONE_AT_A_TIME = threading.RLock()


def version() -> str:
    return str(library().rhei_version().decode())


def models() -> list[str]:
    return texts("model_name")


def _written(value: Setting) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)


class Case:
    """The text of a problem: a file's, or `text`, whose relative paths then start from the folder of `path`."""

    def __init__(self, path: str | Path = "case.ini", *, text: str | None = None) -> None:
        self._handle = c_void_p()
        if text is None:
            call("case_load", os.fsencode(path), byref(self._handle))
        else:
            call("case_parse", text.encode(), os.fsencode(path), byref(self._handle))
        weakref.finalize(self, library().rhei_case_destroy, self._handle)

    def __setitem__(self, key: str, value: Setting) -> None:
        """Sets "section.key" as in a case file. None removes it."""
        call("case_set", self._handle, key.encode(), _written(value).encode())


class Run:
    """A case set up at time 0 or, with `restart`, at the checkpoint in `folder`. Without a folder it writes nothing."""

    def __init__(
        self,
        case: Case | str | Path,
        *,
        folder: str | Path | None = None,
        backend: str = "auto",
        threads: int = 0,
        restart: bool = False,
    ) -> None:
        problem = case if isinstance(case, Case) else Case(case)
        stop = self._stop = threading.Event()
        self._options = Options(
            size=sizeof(Options),
            backend=backend.encode(),
            threads=threads,
            folder=None if folder is None else os.fsencode(folder),
            on_progress=OnProgress(lambda *_: not stop.is_set()),
            restart=restart,
        )
        self._pointer = c_void_p()
        with _ONE_AT_A_TIME:
            call("run_create", problem._handle, byref(self._options), byref(self._pointer))
        self._destroy = weakref.finalize(self, library().rhei_run_destroy, self._pointer)

    def close(self) -> None:
        with _ONE_AT_A_TIME:
            self._destroy()

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def _handle(self) -> c_void_p:
        if not self._destroy.alive:
            raise RheiError("the run is closed", BAD_INPUT)
        return self._pointer

    @property
    def _info(self) -> Info:
        info: Info = library().rhei_run_info(self._handle).contents
        return info

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Ctrl-C stops the run between two steps, and is raised once the library has returned."""
        takes_over = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        self._stop.clear()
        if takes_over:
            signal.signal(signal.SIGINT, lambda *_: self._stop.set())
        try:
            with _ONE_AT_A_TIME:
                yield
        finally:
            if takes_over:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if self._stop.is_set():
                raise KeyboardInterrupt

    def advance(self, time: float) -> None:
        """To exactly that time in seconds. A steady case has only time 0, and is solved."""
        with self._working():
            call("run_advance", self._handle, time)

    def finish(self) -> dict[str, Any]:
        """Advances to the end, writes the output, and returns the summary."""
        with self._working():
            call("run_finish", self._handle)
        return dict(json.loads(library().rhei_run_summary(self._handle)))

    def checkpoint(self) -> None:
        with self._working():
            call("run_checkpoint", self._handle)

    @property
    def model(self) -> str:
        return str(self._info.model.decode())

    @property
    def time(self) -> float:
        return float(self._info.progress.time)

    @property
    def end(self) -> float:
        return float(self._info.progress.end)

    @property
    def shape(self) -> tuple[int, int]:
        """Rows from the south, and columns from the west."""
        return self._info.ny, self._info.nx

    @property
    def fields(self) -> list[str]:
        return texts("run_field_name", self._handle)

    @property
    def inputs(self) -> list[str]:
        return texts("run_input_name", self._handle)

    @property
    def notes(self) -> list[str]:
        return texts("run_note", self._handle)

    @property
    def warnings(self) -> list[str]:
        return texts("run_warning", self._handle)

    def field(self, name: str) -> NDArray[np.float64]:
        """A copy of it at the present time. Cells without a value hold NaN."""
        values = np.empty(self.shape)
        call("run_field", self._handle, name.encode(), values.ctypes.data, values.size)
        return values

    def positions(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """x and y of each value of a field."""
        x, y = np.empty(self.shape), np.empty(self.shape)
        call("run_positions", self._handle, x.ctypes.data, y.ctypes.data, x.size)
        return x, y

    def unit(self, name: str) -> str:
        unit = library().rhei_run_unit(self._handle, name.encode())
        if unit is None:
            raise RheiError(f'this case has no field or input "{name}"', BAD_INPUT)
        return str(unit.decode())

    def set_input(self, name: str, values: ArrayLike) -> None:
        """From now on. One number stands for all cells."""
        cells = np.ascontiguousarray(np.broadcast_to(values, self.shape), dtype=np.float64)
        call("run_set_input", self._handle, name.encode(), cells.ctypes.data, cells.size)

    def result(self, name: str) -> float:
        value = c_double()
        call("run_result", self._handle, name.encode(), byref(value))
        return value.value

    def results(self) -> dict[str, float]:
        self.result("steps")  # brings all up to date
        found: list[tuple[str, float]] = []
        result = Result()
        while library().rhei_run_result_at(self._handle, len(found), byref(result)):
            found.append((result.name.decode(), result.value))
        return dict(found)


def run(
    path: str | Path,
    settings: Mapping[str, Setting] | None = None,
    *,
    folder: str | Path | None = None,
    backend: str = "auto",
) -> Run:
    """Runs a case file to its end, with some keys changed."""
    case = Case(path)
    for key, value in (settings or {}).items():
        case[key] = value
    finished = Run(case, folder=folder, backend=backend)
    finished.finish()
    return finished
