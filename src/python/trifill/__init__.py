"""Pictures, depth and masks of 3D models, drawn on the CPU.

    frame = trifill.render(trifill.load("part.glb"), resolution=(640, 480))
"""

from __future__ import annotations

import json
import os
from ctypes import byref, c_char_p, c_void_p, sizeof
from functools import cached_property
from typing import Any, Iterable

import numpy as np

from . import _arrays
from ._arrays import Array
from ._library import ArgumentError, Arrays, Error, Pixels, context_with, encode, library, spell_out

__all__ = ["ArgumentError", "Camera", "Error", "Frame", "Model", "load", "render"]
__version__: str = library.trifill_version().decode()

# These options act when a model is made, so a model is made again for each other choice of them.
_SHAPING = ("crease-angle", "compute-normals", "variant", "color-by", "legacy", "confine")


class _Handle:
    def __init__(self) -> None:
        self.pointer, self.free = c_void_p(), library.trifill_model_free

    def __del__(self) -> None:
        self.free(self.pointer)


class Model:
    """A mesh, or with no faces a cloud of points. It never changes, so threads and forked workers can share it."""

    def __init__(
        self,
        vertices: Any,
        faces: Any = None,
        colors: Any = None,
        normals: Any = None,
        uvs: Any = None,
        texture: Any = None,
    ) -> None:
        positions = _arrays.shaped(vertices, "vertices", None, 3)
        count = len(positions)
        arrays = {
            "vertices": positions,
            "faces": None if faces is None else _arrays.indices(faces, "faces", count),
            "colors": None if colors is None else _arrays.vertex_colors(colors, count),
            "normals": None if normals is None else _arrays.shaped(normals, "normals", count, 3, dtype=np.float32),
            "uvs": None if uvs is None else _arrays.shaped(uvs, "uvs", count, 2, dtype=np.float32),
            "texture": None if texture is None else _arrays.texels(texture),
        }
        self._start({name: array for name, array in arrays.items() if array is not None}, [])

    def _start(self, source: bytes | dict[str, Array], options: list[tuple[str, str]]) -> None:
        self._source, self._options = source, options
        self._handles: dict[tuple[tuple[str, str], ...], _Handle] = {}
        self._handle([])
        if isinstance(source, bytes):
            self._source = os.path.abspath(source)

    def _handle(self, options: Iterable[tuple[str, str]]) -> c_void_p:
        shaping = {name: text for name, text in [*self._options, *options] if name in _SHAPING}
        if shaping.get("color-by") in ("x", "y", "z"):
            del shaping["color-by"]
        key = tuple(sorted(shaping.items()))
        if key not in self._handles:
            handle, source = _Handle(), self._source
            context = context_with([*self._options, *key])
            if isinstance(source, bytes):
                context.call("model_load", source, byref(handle.pointer), warns=True)
            else:
                arrays = Arrays(sizeof(Arrays), len(source["vertices"]), len(source.get("faces", ())))
                for name, array in source.items():
                    setattr(arrays, name, array.ctypes.data)
                if "texture" in source:
                    arrays.texture_height, arrays.texture_width = source["texture"].shape[:2]
                context.call("model_from_arrays", byref(arrays), byref(handle.pointer), warns=True)
            self._handles.setdefault(key, handle)
        return self._handles[key].pointer

    def _describe(self, function: str) -> list[dict[str, Any]]:
        handle, text = self._handle([]), c_char_p()
        context_with([]).call(function, handle, byref(text))
        return [json.loads(line) for line in (text.value or b"").splitlines()]

    @cached_property
    def info(self) -> dict[str, Any]:
        """What `trifill-view --info` prints."""
        return self._describe("model_info")[0]

    @cached_property
    def parts(self) -> list[dict[str, Any]]:
        """What `trifill-view --list-parts` prints."""
        return self._describe("model_parts")

    def __reduce__(self) -> tuple[Any, ...]:
        return _make_model, (self._source, self._options)


def _make_model(source: bytes | dict[str, Array], options: list[tuple[str, str]]) -> Model:
    model = Model.__new__(Model)
    model._start(source, options)
    return model


def load(path: str | os.PathLike[str], **options: Any) -> Model:
    """Reads a file of any format that `trifill-view` reads. `confine=True` is for files from strangers."""
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise ArgumentError(f"path: must be a file's name, not {type(path).__name__}")
    return _make_model(encode(path, "path"), spell_out(options))


class Camera:
    """As OpenCV has it: a point x is seen at K (R x + t), with y down and z forward."""

    def __init__(self, K: Any, R: Any, t: Any) -> None:
        self.K = _arrays.shaped(K, "K", 3, 3)
        self.R = _arrays.shaped(R, "R", 3, 3)
        self.t = _arrays.shaped(_arrays.numbers(t, "t").squeeze(), "t", 3)
        context_with([]).call("set_camera", self.K.ctypes.data, self.R.ctypes.data, self.t.ctypes.data)


def _place(item: Any) -> tuple[Model, Array]:
    if isinstance(item, Model):
        return item, None
    if not (isinstance(item, (tuple, list)) and len(item) == 2 and isinstance(item[0], Model)):
        raise ArgumentError(f"models: each must be a Model or a (Model, matrix), not {type(item).__name__}")
    return item[0], None if item[1] is None else _arrays.shaped(item[1], "matrix", 4, 4)


def _is_placed_model(models: Any) -> bool:
    if len(models) != 2 or not isinstance(models[0], Model) or isinstance(models[1], Model):
        return False
    return not (isinstance(models[1], (tuple, list)) and len(models[1]) == 2)


class Frame:
    """What `render` returns. Arrays have the top row first. All but `color` are drawn when they are first read."""

    def __init__(self, models: Any, size: tuple[int, int], camera: Camera | None, options: dict[str, Any]) -> None:
        is_several = isinstance(models, (tuple, list)) and not _is_placed_model(models)
        self._placed = [_place(item) for item in (models if is_several else [models])]
        self._size, self._options = size, spell_out(options)
        self._camera = camera and [
            _arrays.shaped(array, "camera", *shape)
            for array, shape in ((camera.K, (3, 3)), (camera.R, (3, 3)), (camera.t, (3,)))
        ]
        self.color = self._draw("color", np.uint8, 4)

    def _draw(self, name: str, dtype: Any, *channels: int) -> Array:
        handles = [model._handle(self._options) for model, _ in self._placed]
        context = context_with(self._options)
        library.trifill_scene_clear(context.handle)
        for handle, (_, matrix) in zip(handles, self._placed):
            context.call("scene_add", handle, None if matrix is None else matrix.ctypes.data)
        if self._camera:
            context.call("set_camera", *(array.ctypes.data for array in self._camera))
        array = np.empty((self._size[1], self._size[0], *channels), dtype)
        pixels = Pixels(sizeof(Pixels), *self._size)
        setattr(pixels, name, array.ctypes.data)
        context.call("draw", byref(pixels), warns=name == "color")
        return array

    @cached_property
    def depth(self) -> Array:
        """The distance along the view; NaN where there is nothing."""
        return self._draw("depth", np.float32)

    @cached_property
    def normals(self) -> Array:
        """Of unit length, in the scene's axes."""
        return self._draw("normals", np.float32, 3)

    @cached_property
    def barycentric(self) -> Array:
        """The weights of the triangle's corners, perspective-correct."""
        return self._draw("barycentric", np.float32, 3)

    @cached_property
    def model(self) -> Array:
        """Its place in the list of models; -1 where there is nothing."""
        return self._draw("model", np.int32)

    @cached_property
    def part(self) -> Array:
        """Its place in that model's `parts`."""
        return self._draw("part", np.int32)

    @cached_property
    def triangle(self) -> Array:
        """Its place in that model's file or `faces`."""
        return self._draw("triangle", np.int32)

    def _repr_png_(self) -> bytes:
        return _arrays.png_of(self.color)


def render(models: Any, *, resolution: Any = (1280, 800), camera: Camera | None = None, **options: Any) -> Frame:
    """Draws a model, or a list of them, each perhaps paired with a 4 by 4 matrix for column vectors.

    The options are those of `trifill-view`, with _ for -.
    """
    if camera is not None and not isinstance(camera, Camera):
        raise ArgumentError(f"camera: must be a trifill.Camera, not {type(camera).__name__}")
    [(_, text)] = spell_out({"resolution": (1280, 800) if resolution is None else resolution})
    context_with([("resolution", text)])
    width, height = (int(float(side)) for side in text.lower().replace("x", ",").split(","))
    return Frame(models, (width, height), camera, options)
