#!/usr/bin/env python3
"""Writes the bundled models and their texture beside this file. Needs only the standard library."""

import math

from generate_gltf import fish, materials
from shapes import HERE, TAU, Vector, add, cross, mix, png, quads, unit


def line(keyword: str, values: Vector) -> str:
    return " ".join([keyword] + [f"{round(value, 4) + 0.0:g}" for value in values])


def write(name: str, lines: list[str]) -> None:
    (HERE / name).write_text("\n".join(["# Written by generate.py"] + lines) + "\n")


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
    (HERE / "knot.png").write_bytes(png(512, inlay))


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


def bearing() -> None:
    """Closed parts that touch, each turned from an outline of (radius, height): a hollow shaft in a housing."""
    columns = 48
    parts: dict[str, tuple[Vector, list[Vector]]] = {
        "housing": (
            (0.72, 0.75, 0.78),
            [(14, 0), (40, 0), (40, 6), (26, 6), (23, 9), (23, 30), (18, 30), (18, 4), (14, 4)],
        ),
        "bush": ((0.80, 0.58, 0.25), [(10, 4), (18, 4), (18, 30), (21, 30), (21, 33), (10, 33)]),
        "shaft": ((0.35, 0.48, 0.62), [(0, 2), (10, 2), (10, 33), (14, 33), (14, 46), (7.5, 46), (7.5, 8), (0, 8)]),
    }
    lines, first = [], 1
    for name, (color, outline) in parts.items():
        lines.append(f"o {name}")
        for radius, height in outline:
            turns = (TAU * j / columns for j in range(columns))
            lines += [line("v", (radius * math.cos(t), height, radius * math.sin(t)) + color) for t in turns]
        for quad in quads(len(outline), columns):
            on_axis = [outline[i % len(outline)][0] == 0 for i, _ in quad]
            corners = [first + i % len(outline) * columns + j % columns for i, j in quad]
            if not all(on_axis):
                corners = [n for k, n in enumerate(corners) if not (on_axis[k] and k % 2)]
                lines.append("f " + " ".join(map(str, corners[::-1])))
        first += len(outline) * columns
    write("bearing.obj", lines)


if __name__ == "__main__":
    knot()
    shell()
    ball()
    crossing()
    bearing()
    fish()
    materials()
