#!/usr/bin/env python3
"""Writes the bundled models and their texture beside this file. Needs only the standard library."""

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


def line(keyword: str, values: Vector) -> str:
    return " ".join([keyword] + [f"{round(value, 4) + 0.0:g}" for value in values])


def quads(rows: int, columns: int) -> Iterator[list[tuple[int, int]]]:
    for i in range(rows):
        for j in range(columns):
            yield [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)]


def write(name: str, lines: list[str]) -> None:
    (HERE / name).write_text("\n".join(["# Written by generate.py"] + lines) + "\n")


def write_png(name: str, size: int, color_at: Callable[[float, float], Vector]) -> None:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = b"".join(
        b"\0" + bytes(round(255 * c) for x in range(size) for c in color_at((x + 0.5) / size, 1 - (y + 0.5) / size))
        for y in range(size)
    )
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", size, size, 8, 2, 0, 0, 0))
    (HERE / name).write_bytes(
        b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows, 9)) + chunk(b"IEND", b"")
    )


def inlay(u: float, v: float) -> Vector:
    """Triangles in four glazes, with gold between them."""
    glazes = [(0.05, 0.47, 0.55), (0.96, 0.92, 0.82), (0.10, 0.24, 0.45), (0.90, 0.38, 0.22)]
    row, up = divmod(v * 8, 1)
    column, along = divmod(u * 8 - v * 4, 1)
    flipped = along + up > 1
    gap = min(up, 1 - up, along, 1 - along, abs(along + up - 1))
    glaze = glazes[1] if flipped and (row + column) % 2 else glazes[3 if flipped and row % 2 else int(2 * flipped)]
    return mix((0.93, 0.74, 0.36), glaze, (gap - 0.03) * 60)


def knot() -> None:
    """A tube round a trefoil, textured."""
    rows, columns, repeats = 200, 24, 8

    def spine(t: float) -> Vector:
        return (math.sin(t) + 2 * math.sin(2 * t), math.cos(t) - 2 * math.cos(2 * t), -1.1 * math.sin(3 * t))

    lines = ["mtllib knot.mtl"]
    for i in range(rows):
        t = TAU * i / rows
        forward = unit(add(spine(t + 1e-4), spine(t - 1e-4), -1))
        side = unit(cross(forward, (0, 0, 1)))
        for j in range(columns):
            angle = TAU * j / columns
            ring = add(add(spine(t), side, 0.62 * math.cos(angle)), cross(forward, side), 0.62 * math.sin(angle))
            lines.append(line("v", ring))
    lines += [line("vt", (repeats * i / rows, j / columns)) for i in range(rows + 1) for j in range(columns + 1)]
    lines.append("usemtl inlay")
    for quad in quads(rows, columns):
        corners = (f"{i % rows * columns + j % columns + 1}/{i * (columns + 1) + j + 1}" for i, j in quad)
        lines.append("f " + " ".join(corners))
    write("knot.obj", lines)
    write("knot.mtl", ["newmtl inlay", "Kd 1 1 1", "Ks 0.45 0.45 0.45", "Ns 48", "map_Kd knot.png"])
    write_png("knot.png", 512, inlay)


def shell() -> None:
    """A ribbed circle that grows along a logarithmic spiral, with vertex colours."""
    rows, columns, turns = 230, 28, 4.2
    lines = []
    for i in range(rows + 1):
        # The outer turns are larger, and get more of the rows.
        t = TAU * turns * (i / rows) ** 0.62
        size = math.exp(0.125 * (t - TAU * turns))
        for j in range(columns):
            angle = TAU * j / columns
            tube = size * (1 + 0.035 * math.sin(16 * t)) * min(i, 1)
            out = size * 0.92 + tube * math.cos(angle)
            position = (out * math.sin(t + 4.0), -2.9 * size + 1.15 * tube * math.sin(angle), out * math.cos(t + 4.0))
            stripe = 0.5 + 1.1 * math.sin(8 * t + 1.6 * math.sin(3 * angle))
            tan = mix((0.80, 0.30, 0.14), (0.50, 0.20, 0.42), 1.2 - 1.8 * size)
            lines.append(line("v", position + mix(tan, (0.99, 0.93, 0.82), stripe)))
    lines += [
        "f " + " ".join(str(i * columns + j % columns + 1) for i, j in quad[::-1]) for quad in quads(rows, columns)
    ]
    write("shell.obj", lines)


def ball() -> None:
    """A sphere so coarse that each shading shows its flaws."""
    rows, columns = 7, 12
    lines = ["mtllib ball.mtl", "usemtl gloss"]
    for i in range(rows + 1):
        for j in range(columns):
            down, around = math.pi * i / rows, TAU * (j + i / 2) / columns
            normal = (math.sin(down) * math.cos(around), math.cos(down), math.sin(down) * math.sin(around))
            lines += [line("v", normal), line("vn", normal)]
    for row_and_column in quads(rows, columns):
        a, b, c, d = (i * columns + j % columns + 1 for i, j in row_and_column)
        row = row_and_column[0][0]
        for triangle in [(a, b, d)] * (row > 0) + [(b, c, d)] * (row < rows - 1):
            lines.append("f " + " ".join(f"{n}//{n}" for n in triangle))
    write("ball.obj", lines)
    write("ball.mtl", ["newmtl gloss", "Kd 0.85 0.27 0.2", "Ks 0.8 0.8 0.8", "Ns 40"])


def crossing() -> None:
    """Three blades that lie over each other in a ring, and one through them all: no order paints this right."""
    lines = []
    for blade, color in enumerate([(0.92, 0.33, 0.25), (0.98, 0.76, 0.25), (0.20, 0.62, 0.72)]):
        c, s = math.cos(TAU * blade / 3), math.sin(TAU * blade / 3)
        for x, y, z in [(-1.5, -0.85, -0.3), (1.7, -0.45, 0.3), (-1.5, -0.1, -0.3)]:
            lines.append(line("v", (c * x - s * y, s * x + c * y, z) + color))
    lines += [line("v", p + (0.92, 0.90, 0.86)) for p in [(-0.9, -1.3, 0.9), (1.0, 0.1, -0.9), (-0.3, 0.9, 0.1)]]
    write("crossing.obj", lines + [f"f {i + 1} {i + 2} {i + 3}" for i in range(0, 12, 3)])


if __name__ == "__main__":
    knot()
    shell()
    ball()
    crossing()
