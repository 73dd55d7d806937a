"""From whatever NumPy can take, to arrays of the type and order that the library wants. Each is a copy."""

from __future__ import annotations

import struct
import zlib
from typing import Any

import numpy as np

from ._library import ArgumentError

Array = Any


def numbers(value: Any, name: str) -> Array:
    try:
        array = np.asarray(value)
    except (ValueError, TypeError) as error:
        raise ArgumentError(f"{name}: is not an array: {error}") from None
    if array.dtype.kind not in "buif":
        raise ArgumentError(f"{name}: must hold real numbers, not {array.dtype}")
    return array


def shaped(value: Any, name: str, *shape: int | None, dtype: Any = np.float64) -> Array:
    """None in the shape is any length."""
    array = numbers(value, name)
    if array.ndim != len(shape) or any(wanted not in (None, own) for wanted, own in zip(shape, array.shape)):
        wanted_shape = ", ".join("N" if length is None else str(length) for length in shape)
        raise ArgumentError(f"{name}: must have the shape ({wanted_shape}), not {array.shape}")
    return np.array(array, dtype, order="C")


def indices(value: Any, name: str, count: int) -> Array:
    array = shaped(value, name, None, 3)
    wrong = ~((array >= 0) & (array < count) & (array == np.floor(array)))
    if wrong.any():
        raise ArgumentError(f"{name}: {array[wrong][0]:g} is not the index of one of the {count} vertices")
    return array.astype(np.uint32)


def rgba(array: Array, name: str) -> Array:
    """Whole numbers run to 255, or in 16 bits to 65535, and others to 1. So do those of the result."""
    full = 1 if array.dtype.kind in "bf" else 65535 if array.dtype.str[1:] == "u2" else 255
    if array.shape[-1] not in (3, 4):
        raise ArgumentError(f"{name}: must have 3 or 4 channels, not the shape {array.shape}")
    if not ((array >= 0) & (array <= full * (1 + 1e-6))).all():
        raise ArgumentError(f"{name}: numbers of the type {array.dtype} must be from 0 to {full}")
    result = np.ones((*array.shape[:-1], 4), np.float32)
    result[..., : array.shape[-1]] = np.minimum(array.astype(np.float64) / full, 1)
    return result


def vertex_colors(value: Any, count: int) -> Array:
    array = numbers(value, "colors")
    if array.ndim == 0 or array.shape[:-1] not in ((), (count,)):
        raise ArgumentError(f"colors: must have the shape ({count}, 3) or ({count}, 4), not {array.shape}")
    return np.ascontiguousarray(np.broadcast_to(rgba(array, "colors"), (count, 4)))


def texels(value: Any) -> Array:
    array = numbers(value, "texture")
    if array.ndim not in (2, 3):
        raise ArgumentError(f"texture: must have the shape (H, W), (H, W, 3) or (H, W, 4), not {array.shape}")
    return np.rint(255 * rgba(np.dstack([array] * 3) if array.ndim == 2 else array, "texture")).astype(np.uint8)


def png_of(color: Array) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = struct.pack(">IIBBBBB", color.shape[1], color.shape[0], 8, 6, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in color))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
