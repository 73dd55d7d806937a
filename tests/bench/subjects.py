"""The benchmark's model files. Each function writes one into the current folder, and returns its name."""

import json
import sys
from pathlib import Path

import numpy as np
from PIL import Image

sys.path.append(str(Path(__file__).resolve().parents[1] / "program"))
import models  # noqa: E402
import writers  # noqa: E402

BUNNY = "/usr/share/glmark2/models/bunny.obj"


def put(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def grid(side):
    u, v = np.divmod(np.arange(side * side), side)
    corners = np.flatnonzero((u < side - 1) & (v < side - 1))[:, None]
    faces = (corners + [0, side, side + 1, 0, side + 1, 1]).reshape(-1, 3)
    return np.column_stack([u, 50 * np.sin(u / 90) * np.sin(v / 70), v]).astype("f4") / 8, faces


def glass_bunny():
    put("glass.mtl", "newmtl glass\nKd 0.6 0.8 0.9\nd 0.4\n")
    return put("glass.obj", "mtllib glass.mtl\nusemtl glass\n" + Path(BUNNY).read_text())


def glass_ring(refracts):
    material = {"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.2}}
    if refracts:
        material["extensions"] = {
            "KHR_materials_transmission": {"transmissionFactor": 1},
            "KHR_materials_volume": {"thicknessFactor": 1},
        }
    else:
        material["alphaMode"], material["pbrMetallicRoughness"]["baseColorFactor"] = "BLEND", [1, 1, 1, 0.4]
    plain = writers.glb(*models.torus(250, 100))
    length = int.from_bytes(plain[12:16], "little")
    document = {**json.loads(plain[20 : 20 + length]), "materials": [material]}
    document["meshes"][0]["primitives"][0]["material"] = 0
    return put(f"ring-{refracts}.glb", writers.glb_of(document, plain[28 + length :]))


def copies():
    nodes = [{"mesh": 0, "translation": [7 * (i % 50), 0, 7 * (i // 50)]} for i in range(2500)]
    return put("2500-copies.glb", writers.glb(*models.torus(250, 100), nodes=nodes))


def cloud(millions):
    """Coloured points on a rolling ground."""
    name = f"{millions}-million-points.pcd"
    points, chance = grid(1000)[0], np.random.default_rng(1)
    colors = points.astype(int) % 256
    with open(name, "wb") as file:
        header = writers.pcd(points, colors).split(b"binary\n")[0]
        file.write(header.replace(b" 1000000", b" %d000000" % millions) + b"binary\n")
        for _ in range(millions):
            file.write(writers.pcd(points + chance.random(points.shape, "f4") / 8, colors)[-16000000:])
    return name


def noise(chance, low, high, cells):
    """A JPEG of 2048 pixels a side, in smooth patches with some grain."""
    patches = Image.fromarray(chance.integers(low, high, (cells, cells, 3), "u1")).resize((2048, 2048), Image.BICUBIC)
    grain = chance.integers(-3, 4, (2048, 2048, 1))
    return models.encode(Image.fromarray((np.array(patches) + grain).clip(0, 255).astype("u1")), "JPEG")


def five_maps():
    """A lumpy ball of 15,000 triangles, with a map for colour, metal and roughness, normals, occlusion and glow."""
    chance, side = np.random.default_rng(2), 88
    uvs = np.column_stack(np.divmod(np.arange(side * side), side)) / (side - 1)
    around, down = 2 * np.pi * uvs[:, 0], np.pi * uvs[:, 1]
    directions = np.column_stack([np.sin(down) * np.cos(around), np.cos(down), np.sin(down) * np.sin(around)])
    vertices = directions * (1 + 0.12 * np.sin(5 * around) * np.sin(4 * down))[:, None]
    ranges = [(30, 230), (40, 255), ([100, 100, 240], [156, 156, 255]), (170, 255), (0, 40)]
    arrays = [np.asarray(array, "<f4").tobytes() for array in (directions, uvs)]
    content = writers.glb(vertices, grid(side)[1], views=arrays + [noise(chance, *r, 48) for r in ranges])
    document = json.loads(content[20 : 20 + int.from_bytes(content[12:16], "little")])
    document["accessors"] += [
        {"bufferView": 2 + i, "componentType": 5126, "count": side * side, "type": kind}
        for i, kind in enumerate(("VEC3", "VEC2"))
    ]
    document["meshes"][0]["primitives"][0].update(attributes={"POSITION": 0, "NORMAL": 2, "TEXCOORD_0": 3}, material=0)
    document["images"] = [{"bufferView": 4 + i, "mimeType": "image/jpeg"} for i in range(5)]
    document["textures"] = [{"source": i} for i in range(5)]
    document["materials"] = [
        {
            "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 1}},
            **{f"{kind}Texture": {"index": 2 + i} for i, kind in enumerate(("normal", "occlusion", "emissive"))},
            "emissiveFactor": [1, 1, 1],
        }
    ]
    return put("five-maps.glb", writers.glb_of(document, content[28 + int.from_bytes(content[12:16], "little") :]))
