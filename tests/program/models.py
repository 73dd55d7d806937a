"""Small model files, written in every way that the tests need."""

import base64
import io
import json
import math
import struct

from PIL import Image

GREEN, ORANGE = (0, 204, 51), (255, 102, 0)
CORNERS = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
HALVES = [(0, 1, 2), (0, 2, 3)]
VERTICES = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
SQUARE = VERTICES + "f 1 2 3 4\n"
PAINTED = "mtllib m.mtl\n" + VERTICES + "usemtl paint\nf 1 2 3 4\n"
MAPPED = "mtllib m.mtl\n" + VERTICES + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl paint\nf 1/1 2/2 3/3 4/4\n"
PAINT = "newmtl paint\nKd 0 0.8 0.2\n"
CUBE_CORNERS = [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
CUBE_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
XYZ = "property float x\nproperty float y\nproperty float z\n"
INDICES = "property list uchar int vertex_indices\n"


def image(color=ORANGE, kind="PNG", size=(4, 4), mode=None):
    picture = Image.new("RGBA" if len(color) == 4 else "RGB", size, color)
    return encode(picture.convert(mode, palette=Image.ADAPTIVE) if mode else picture, kind)


def encode(picture, kind="PNG"):
    out = io.BytesIO()
    picture.save(out, kind)
    return out.getvalue()


def words(values):
    return " ".join(map(repr, values))


def obj(vertices, faces):
    return "".join([f"v {words(v)}\n" for v in vertices] + [f"f {words(i + 1 for i in f)}\n" for f in faces])


def stl_text(vertices, faces):
    loops = ("".join(f"vertex {words(vertices[i])}\n" for i in face) for face in faces)
    return (
        "solid s\n" + "".join(f"facet normal 0 0 0\nouter loop\n{v}endloop\nendfacet\n" for v in loops) + "endsolid s\n"
    )


def stl_binary(vertices, faces, header=b"", count=None, attribute=0, order="<"):
    records = (struct.pack(order + "12fH", 0, 0, 0, *(c for i in f for c in vertices[i]), attribute) for f in faces)
    return header.ljust(80) + struct.pack(order + "I", len(faces) if count is None else count) + b"".join(records)


def ply_header(form, vertices, faces, of_vertex=XYZ, of_face=INDICES, more=""):
    elements = f"element vertex {vertices}\n{of_vertex}element face {faces}\n{of_face}{more}"
    return f"ply\nformat {form} 1.0\n{elements}end_header\n"


def ply_text(vertices, faces, after_face="", **header):
    body = [words(v) for v in vertices] + [f"{len(f)} {words(f)}{after_face}" for f in faces]
    return ply_header("ascii", len(vertices), len(faces), **header) + "\n".join(body) + "\n"


def ply_binary(vertices, faces, order="<", vertex="3f", count="B", index="i", **header):
    form = "binary_little_endian" if order == "<" else "binary_big_endian"
    body = [struct.pack(order + vertex, *v) for v in vertices]
    body += [struct.pack(f"{order}{count}{len(f)}{index}", len(f), *f) for f in faces]
    return ply_header(form, len(vertices), len(faces), **header).encode() + b"".join(body)


def torus(rows, columns):
    """Coordinates are multiples of 1/1024, which every format holds exactly."""

    def point(i, j):
        u, v = math.tau * i / rows, math.tau * j / columns
        position = (2 + math.cos(v)) * math.cos(u), (2 + math.cos(v)) * math.sin(u), math.sin(v)
        return tuple(round(c * 1024) / 1024 for c in position)

    def number(i, j):
        return i % rows * columns + j % columns

    cells = [(i, j) for i in range(rows) for j in range(columns)]
    quads = [(number(i, j), number(i + 1, j), number(i + 1, j + 1), number(i, j + 1)) for i, j in cells]
    return [point(i, j) for i, j in cells], [tuple(q[k] for k in half) for q in quads for half in HALVES]


def gltf(material, uri=None, **more):
    data = struct.pack("<12f8f6H", *(c / 2 for v in CORNERS for c in v), 0, 1, 1, 1, 1, 0, 0, 0, *HALVES[0], *HALVES[1])
    views = [(0, 48, 5126, 4, "VEC3"), (48, 32, 5126, 4, "VEC2"), (80, 12, 5123, 6, "SCALAR")]
    return json.dumps(
        {
            "asset": {"version": "2.0"},
            "scene": 0,
            "scenes": [{"nodes": [0]}],
            "nodes": [{"children": [1], "scale": [-2, 2, 2]}, {"mesh": 0, "translation": [0, 0, 0.25]}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "material": 0}]}],
            "materials": [{"pbrMetallicRoughness": material}],
            "buffers": [{"byteLength": len(data), "uri": uri or data_uri("application/octet-stream", data)}],
            "bufferViews": [{"buffer": 0, "byteOffset": v[0], "byteLength": v[1]} for v in views],
            "accessors": [
                {"bufferView": i, "componentType": v[2], "count": v[3], "type": v[4]} for i, v in enumerate(views)
            ],
            **more,
        }
    )


def data_uri(kind, data):
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
