"""trifill.h through ctypes, which lets go of the interpreter's lock during each call."""

from __future__ import annotations

import os
import threading
import warnings
from ctypes import CDLL, POINTER, Structure, c_char_p, c_int, c_int32, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Iterable, Mapping

import numpy as np


class Error(Exception):
    """A file could not be read, or an argument is wrong."""

    __module__ = "trifill"


class ArgumentError(Error, ValueError, TypeError):
    """An argument or option is wrong. The message names it."""

    __module__ = "trifill"


class Arrays(Structure):
    _fields_ = [
        *[(name, c_size_t) for name in ("size", "vertex_count", "face_count")],
        *[(name, c_void_p) for name in ("vertices", "faces", "colors", "normals", "uvs", "texture")],
        *[(name, c_int32) for name in ("texture_width", "texture_height")],
    ]


class Pixels(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("width", c_int32),
        ("height", c_int32),
        ("color_stride", c_size_t),
        *[(name, c_void_p) for name in ("color", "depth", "normals", "barycentric", "model", "part", "triangle")],
    ]


WRONG_ARGUMENT, OUT_OF_MEMORY = 2, 3
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "context_new": (c_void_p,),
    "context_free": (None, c_void_p),
    "error": (c_char_p, c_void_p),
    "warning": (c_char_p, c_void_p, c_size_t),
    "set_option": (c_int, c_void_p, c_char_p, c_char_p),
    "reset_options": (None, c_void_p),
    "set_camera": (c_int, c_void_p, c_void_p, c_void_p, c_void_p),
    "model_load": (c_int, c_void_p, c_char_p, POINTER(c_void_p)),
    "model_from_arrays": (c_int, c_void_p, POINTER(Arrays), POINTER(c_void_p)),
    "model_free": (None, c_void_p),
    "model_info": (c_int, c_void_p, c_void_p, POINTER(c_char_p)),
    "model_parts": (c_int, c_void_p, c_void_p, POINTER(c_char_p)),
    "scene_add": (c_int, c_void_p, c_void_p, c_void_p),
    "scene_clear": (None, c_void_p),
    "draw": (c_int, c_void_p, POINTER(Pixels)),
}

library = CDLL(str(Path(__file__).resolve().with_name("libtrifill.so")))
for _name, (_result, *_arguments) in SIGNATURES.items():
    getattr(library, "trifill_" + _name).restype = _result
    getattr(library, "trifill_" + _name).argtypes = _arguments


def encode(text: Any, name: str) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ArgumentError(f"{name}: holds a null character")
    return encoded


def is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) or (isinstance(value, np.ndarray) and value.ndim > 0)


def text_of(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (os.PathLike, bytes)):
        return os.fsdecode(value)
    return ",".join(map(text_of, value)) if is_list(value) else str(value)


def texts_of(name: str, value: Any) -> Iterable[str]:
    """An option that repeats takes a list. Where its value has a colon, a pair stands for the two sides."""
    if isinstance(value, Mapping):
        value = list(value.items())
    if name not in ("hide", "only", "light", "part-color") or not is_list(value):
        return [text_of(value)]
    return [":".join(map(text_of, item)) if is_list(item) else text_of(item) for item in value]


def spell_out(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    named = [(name.replace("_", "-"), value) for name, value in options.items() if value is not None]
    return [(name, text) for name, value in named for text in texts_of(name, value)]


class Context:
    def __init__(self) -> None:
        self.free = library.trifill_context_free
        self.handle = library.trifill_context_new()
        if not self.handle:
            raise MemoryError

    def __del__(self) -> None:
        self.free(self.handle)

    def call(self, name: str, *arguments: Any, warns: bool = False) -> None:
        status = getattr(library, "trifill_" + name)(self.handle, *arguments)
        if status:
            message = library.trifill_error(self.handle).decode(errors="replace")
            raise {WRONG_ARGUMENT: ArgumentError, OUT_OF_MEMORY: MemoryError}.get(status, Error)(message)
        texts: list[bytes] = []
        while warns and (text := library.trifill_warning(self.handle, len(texts))):
            texts.append(text)
        for text in texts:
            warnings.warn(text.decode(errors="replace"), stacklevel=4)


_own = threading.local()


def context_with(options: Iterable[tuple[str, str]]) -> Context:
    """Each thread has one, which keeps its workers and its memory from frame to frame."""
    if not hasattr(_own, "context"):
        _own.context = Context()
    context: Context = _own.context
    library.trifill_reset_options(context.handle)
    for name, text in options:
        try:
            context.call("set_option", encode(name, name), encode(text, name))
        except ArgumentError as error:
            message = str(error)
            is_unknown = message.startswith("unknown")
            raise ArgumentError(
                message.replace("-", "_") if is_unknown else message.replace(name, name.replace("-", "_"), 1)
            ) from None
    return context
