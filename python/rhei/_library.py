"""Finds librhei, and declares what this package uses of rhei.h."""

import ctypes
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from ctypes import CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from functools import cache
from importlib import metadata
from pathlib import Path
from urllib.parse import unquote, urlparse

FILE = "librhei.so.0"


class RheiError(Exception):
    """A failure of the library. `status` is the exit code that the command would give."""

    def __init__(self, message: str, status: int = 4) -> None:
        super().__init__(message)
        self.status = status


class Error(Structure):
    _fields_ = (("status", c_int), ("message", c_char * 16384))


class Progress(Structure):
    _fields_ = (("time", c_double), ("end", c_double), ("steps", c_int64), ("share", c_double), ("residual", c_double))


OnProgress = CFUNCTYPE(c_bool, c_void_p, c_void_p)


class Options(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("backend", c_char_p),
        ("threads", c_int),
        ("folder", c_char_p),
        ("on_progress", OnProgress),
        ("user", c_void_p),
        ("ranks", c_void_p),
        ("checkpoint_seconds", c_double),
        ("restart", c_bool),
    )


class Info(Structure):
    """The first members of rhei_info."""

    _fields_ = (
        *((name, c_char_p) for name in ("model", "title", "backend", "device")),
        ("simulated", c_bool),
        *((name, c_int64) for name in ("nx", "ny", "cells")),
        ("bytes", c_double),
        ("progress", Progress),
    )


class Result(Structure):
    _fields_ = (("name", c_char_p), ("unit", c_char_p), ("value", c_double))


# These take a rhei_error last, and return a status.
FALLIBLE: dict[str, list[type]] = {
    "case_load": [c_char_p, c_void_p],
    "case_parse": [c_char_p, c_char_p, c_void_p],
    "case_set": [c_void_p, c_char_p, c_char_p],
    "run_create": [c_void_p, c_void_p, c_void_p],
    "run_advance": [c_void_p, c_double],
    "run_finish": [c_void_p],
    "run_checkpoint": [c_void_p],
    "run_field": [c_void_p, c_char_p, c_void_p, c_size_t],
    "run_set_input": [c_void_p, c_char_p, c_void_p, c_size_t],
    "run_positions": [c_void_p, c_void_p, c_void_p, c_size_t],
    "run_result": [c_void_p, c_char_p, c_void_p],
}

OTHERS: dict[str, tuple[type | None, list[type]]] = {
    "version": (c_char_p, []),
    "model_name": (c_char_p, [c_size_t]),
    "case_destroy": (None, [c_void_p]),
    "run_destroy": (None, [c_void_p]),
    "run_info": (POINTER(Info), [c_void_p]),
    "run_summary": (c_char_p, [c_void_p]),
    "run_unit": (c_char_p, [c_void_p, c_char_p]),
    "run_result_at": (c_bool, [c_void_p, c_size_t, c_void_p]),
    **{f"run_{name}": (c_char_p, [c_void_p, c_size_t]) for name in ("field_name", "input_name", "note", "warning")},
}


def candidates() -> Iterator[Path]:
    """Beside the command on the PATH, where the system looks, and in the checkout that pip has installed from."""
    if command := shutil.which("rhei"):
        folder = Path(command).resolve().parent
        yield from (*folder.glob(FILE), *folder.parent.glob(f"lib*/{FILE}"), *folder.parent.glob(f"lib/*/{FILE}"))
    yield Path(FILE)
    with suppress(metadata.PackageNotFoundError):
        origin = json.loads(metadata.distribution("rhei").read_text("direct_url.json") or "{}")
        if origin.get("url", "").startswith("file:"):
            yield Path(unquote(urlparse(origin["url"]).path), "build", FILE)


def open_library() -> ctypes.CDLL:
    chosen, reasons = os.environ.get("RHEI_LIBRARY"), []
    for path in [Path(chosen)] if chosen else candidates():
        try:
            return ctypes.CDLL(str(path))
        except OSError as error:
            reasons.append(str(error))
    raise RheiError(f"install rhei, or set RHEI_LIBRARY to the path of {FILE}: " + "; ".join(reasons))


@cache
def library() -> ctypes.CDLL:
    loaded = open_library()
    for name, (result, arguments) in (OTHERS | {n: (c_int, [*a, c_void_p]) for n, a in FALLIBLE.items()}).items():
        function = getattr(loaded, f"rhei_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


def call(name: str, *arguments: object) -> None:
    error = Error()
    if status := getattr(library(), f"rhei_{name}")(*arguments, ctypes.byref(error)):
        raise RheiError(error.message.decode(errors="replace"), status)


def texts(name: str, *arguments: object) -> list[str]:
    """A list that the library gives by index."""
    found: list[str] = []
    while (text := getattr(library(), f"rhei_{name}")(*arguments, len(found))) is not None:
        found.append(text.decode(errors="replace"))
    return found
