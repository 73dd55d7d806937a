"""What the generators of the bundled models share."""

import math
import struct
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

Vector = tuple[float, ...]
HERE = Path(__file__).parent
TAU = 2 * math.pi


def add(a: Vector, b: Vector, scale: float = 1) -> Vector:
    return tuple(x + y * scale for x, y in zip(a, b))


def mix(a: Vector, b: Vector, share: float) -> Vector:
    return add(a, add(b, a, -1), min(max(share, 0), 1))


def unit(a: Vector) -> Vector:
    return tuple(x / math.hypot(*a) for x in a)


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def quads(rows: int, columns: int) -> Iterator[list[tuple[int, int]]]:
    for i in range(rows):
        for j in range(columns):
            yield [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)]


def png(size: int, color_at: Callable[[float, float], Vector]) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = b"".join(
        b"\0" + bytes(round(255 * c) for x in range(size) for c in color_at((x + 0.5) / size, 1 - (y + 0.5) / size))
        for y in range(size)
    )
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", size, size, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows, 9)) + chunk(b"IEND", b"")
