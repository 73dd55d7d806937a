"""The bundled glTF models: one with a skin and clips, and one with physically based materials."""

import json
import math
import struct
from collections.abc import Callable, Sequence
from typing import Any

from shapes import HERE, TAU, Vector, add, cross, mix, png, quads, unit

Json = dict[str, Any]
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


class Glb:
    def __init__(self) -> None:
        self.json: Json = {"asset": {"version": "2.0", "generator": "generate.py"}, "scene": 0}
        self.data = b""

    def add(self, kind: str, item: Json) -> int:
        self.json.setdefault(kind, []).append(item)
        return len(self.json[kind]) - 1

    def view(self, data: bytes) -> int:
        start, self.data = len(self.data), self.data + data + b"\0" * (-len(data) % 4)
        return self.add("bufferViews", {"buffer": 0, "byteOffset": start, "byteLength": len(data)})

    def accessor(self, rows: Sequence[Vector], code: str = "f") -> int:
        # Multiples of 2^-14 are floats exactly, whatever the last bits of this machine's sine.
        rows = [tuple(round(x * 2**14) / 2**14 if code == "f" else x for x in row) for row in rows]
        view = self.view(b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows))
        bounds = {"min": list(map(min, zip(*rows))), "max": list(map(max, zip(*rows)))}
        form = {"componentType": 5126 if code == "f" else 5123, "type": TYPES[len(rows[0])]}
        return self.add("accessors", {"bufferView": view, "count": len(rows), **form, **bounds})

    def texture(self, size: int, color_at: Callable[[float, float], Vector]) -> Json:
        image = self.add("images", {"bufferView": self.view(png(size, color_at)), "mimeType": "image/png"})
        return {"index": self.add("textures", {"source": image})}

    def patch(self, rows: int, columns: int, at: Callable[[float, float], dict[str, Vector]]) -> Json:
        """A primitive whose attributes are a function of (u, v), each from 0 to 1."""

        def normal(u: float, v: float) -> Vector:
            v = min(max(v, 1e-3), 1 - 1e-3)
            along, down = (add(at(u + a, v + b)["POSITION"], at(u - a, v - b)["POSITION"], -1) for a, b in steps)
            return unit(cross(down, along))

        steps = [(1e-4, 0.0), (0.0, 1e-4)]
        places = [(j / columns, i / rows) for i in range(rows + 1) for j in range(columns + 1)]
        vertices = [{**at(u, v), "NORMAL": normal(u, v)} for u, v in places]
        corners = [quad[k] for quad in quads(rows, columns) for k in (0, 2, 1, 0, 3, 2)]
        return {
            "attributes": {
                name: self.accessor([vertex[name] for vertex in vertices], "H" if name == "JOINTS_0" else "f")
                for name in vertices[0]
            },
            "indices": self.accessor([(i * (columns + 1) + j,) for i, j in corners], "H"),
        }

    def write(self, name: str, roots: list[int]) -> None:
        self.json.update(scenes=[{"nodes": roots}], buffers=[{"byteLength": len(self.data)}])
        text = json.dumps(self.json, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.data), b"BIN") + self.data
        (HERE / name).write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


def material(color: Vector, metallic: float, roughness: float, **more: Any) -> Json:
    factors = {"baseColorFactor": [*color, 1], "metallicFactor": metallic, "roughnessFactor": roughness}
    return {"pbrMetallicRoughness": factors, **more}


def fish() -> None:
    """From its nose at x = 3 to its tail at -3, on a spine of six joints."""
    joints, glb = 6, Glb()

    def vertex(position: Vector, color: Vector) -> dict[str, Vector]:
        joint, share = divmod(min(max(2.5 - position[0], 0), joints - 1.001), 1)
        share = round(share * 256) / 256
        binding = {"JOINTS_0": (int(joint), int(joint) + 1, 0, 0), "WEIGHTS_0": (1 - share, share, 0, 0)}
        return {"POSITION": position, "COLOR_0": color, **binding}

    def body(u: float, v: float) -> dict[str, Vector]:
        along = (1 - math.cos(math.pi * v)) / 2
        girth = math.sin(math.pi * v) * (1.35 - 1.1 * along)
        position = (3 - 5.3 * along, girth * math.cos(TAU * u), -0.5 * girth * math.sin(TAU * u))
        band = math.cos(3 * TAU * along - 3.4 + 0.5 * math.cos(2 * TAU * u))
        color = mix(mix((0.95, 0.22, 0.02), (0.02, 0.02, 0.03), 5 * band - 1.5), (0.9, 0.9, 0.88), 6 * band - 3.4)
        return vertex(position, color)

    def fin(place: Callable[[float, float], Vector]) -> Json:
        return glb.patch(8, 10, lambda u, v: vertex(place(u, v), mix((0.95, 0.3, 0.03), (0.03,) * 3, 6 * v - 4.5)))

    def eye(side: int) -> Json:
        centre = (2.55, 0.17, side * 0.27)
        return glb.patch(6, 10, lambda u, v: vertex(add(centre, on_sphere(u, v), 0.12), (0.01, 0.01, 0.01)))

    primitives = [
        glb.patch(64, 20, body),
        fin(lambda u, v: (-2 - v * (0.6 + 2.4 * (u - 0.5) ** 2 + 0.2), (u - 0.5) * (0.2 + 1.9 * v), 0)),
        fin(lambda u, v: (1.8 - 3 * u - 0.4 * v, 0.8 - 0.5 * u * u + v * (0.1 + 0.6 * math.sin(math.pi * u)), 0)),
        fin(lambda u, v: (0.2 - 1.3 * u - 0.5 * v, -0.6 + 0.3 * u - v * (0.2 + 0.5 * math.sin(math.pi * u)), 0)),
        eye(1),
        eye(-1),
    ]
    scales = glb.add("materials", material((1, 1, 1), 0, 0.35, doubleSided=True))
    for i in range(joints):
        below = {"children": [i + 1]} if i < joints - 1 else {}
        glb.add("nodes", {"name": f"spine {i}", "translation": [-1 if i else 2.5, 0, 0], **below})
    unbind = glb.accessor([(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, i - 2.5, 0, 0, 1) for i in range(joints)])
    mesh = glb.add("meshes", {"primitives": [{**primitive, "material": scales} for primitive in primitives]})
    skin = glb.add("skins", {"joints": list(range(joints)), "inverseBindMatrices": unbind})
    for name, seconds, lag, sway in [("swim", 1.0, 1.1, 0.16), ("turn", 3.0, 0.2, 0.2)]:
        times = glb.accessor([(seconds * k / 24,) for k in range(25)])
        halves = [[sway * (i + 1) / 4 * math.sin(TAU * k / 24 - lag * i) for k in range(25)] for i in range(joints)]
        turns = [glb.accessor([(0, math.sin(half), 0, math.cos(half)) for half in row]) for row in halves]
        channels = [{"sampler": i, "target": {"node": i, "path": "rotation"}} for i in range(joints)]
        samplers = [{"input": times, "output": output} for output in turns]
        glb.add("animations", {"name": name, "channels": channels, "samplers": samplers})
    glb.write("fish.glb", [0, glb.add("nodes", {"name": "fish", "mesh": mesh, "skin": skin})])


def on_sphere(u: float, v: float) -> Vector:
    return (math.sin(math.pi * v) * math.sin(TAU * u), math.cos(math.pi * v), math.sin(math.pi * v) * math.cos(TAU * u))


def studded(glb: Glb) -> Json:
    """All five maps: brass studs on paint, with light between the rows."""

    def stud(u: float, v: float) -> Vector:
        x, y = 2.8 * (u * 12 % 1 - 0.5), 2.8 * (v * 6 % 1 - 0.5)
        return (x, y, math.sqrt(1.2 - x * x - y * y)) if x * x + y * y < 1 else (0, 0, 1)

    def choose(on_stud: Vector, beside: Vector) -> Json:
        return glb.texture(192, lambda u, v: beside if stud(u, v) == (0, 0, 1) else on_stud)

    packed = choose((1, 0.3, 1), (0.8, 0.6, 0))
    maps = {"baseColorTexture": choose((0.95, 0.8, 0.45), (0.1, 0.3, 0.32)), "metallicRoughnessTexture": packed}
    return {
        "pbrMetallicRoughness": maps,
        "occlusionTexture": packed,
        "normalTexture": glb.texture(192, lambda u, v: tuple((1 + x) / 2 for x in unit(stud(u, v)))),
        "emissiveTexture": glb.texture(192, lambda u, v: (0.3, 1, 0.9) if abs(v * 6 % 1 - 0.5) > 0.46 else (0, 0, 0)),
        "emissiveFactor": [1, 1, 1],
    }


def materials() -> None:
    """Two rows of balls, which share their vertices, on a plate."""
    glb = Glb()

    def extended(name: str, **factors: Any) -> Json:
        glb.json.setdefault("extensionsUsed", []).append(f"KHR_materials_{name}")
        return {f"KHR_materials_{name}": factors}

    velvet = extended("sheen", sheenColorFactor=[0.3, 0.45, 1], sheenRoughnessFactor=0.5)
    looks = {
        "chrome": material((0.9, 0.9, 0.92), 1, 0.05),
        "gold": material((1, 0.77, 0.34), 1, 0.3),
        "copper": material((0.95, 0.55, 0.4), 1, 0.55),
        "studs": studded(glb),
        "clay": material((0.8, 0.76, 0.7), 0, 0.9),
        "lacquer": material((0.55, 0.02, 0.02), 0.3, 0.5, extensions=extended("clearcoat", clearcoatFactor=1)),
        "velvet": material((0.01, 0.02, 0.15), 0, 0.9, extensions=velvet),
        "glass": material((0.8, 1, 0.9), 0, 0.05, extensions=extended("transmission", transmissionFactor=1)),
    }
    ball = glb.patch(24, 48, lambda u, v: {"POSITION": on_sphere(u, v), "TEXCOORD_0": (u, v)})
    plate = glb.patch(1, 1, lambda u, v: {"POSITION": (10.4 * u - 5.2, -1, 6.4 * v - 3.2)})
    places = [(2.4 * (i % 4 - 1.5), 0, 3.2 * (i // 4 - 0.5)) for i in range(len(looks))]
    parts = [(name, ball, look, place) for (name, look), place in zip(looks.items(), places)]
    parts.append(("plate", plate, material((0.5, 0.5, 0.5), 0, 0.8, doubleSided=True), (0, 0, 0)))
    for name, shape, look, place in parts:
        mesh = glb.add("meshes", {"primitives": [{**shape, "material": glb.add("materials", {"name": name, **look})}]})
        glb.add("nodes", {"name": name, "mesh": mesh, "translation": [round(x, 3) for x in place]})
    glb.write("materials.glb", list(range(len(parts))))
