"""Meshes and clouds from NumPy arrays, in the formats that models.py lacks. Colours are bytes."""

import gzip
import io
import json
import struct
import zipfile

import numpy as np

CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
MATERIALS = "http://schemas.microsoft.com/3dmanufacturing/material/2015/02"


def rows(pattern, *columns):
    table = np.column_stack(columns)
    blocks = (table[at : at + 100000] for at in range(0, len(table), 100000))
    return "".join(pattern * len(block) % tuple(block.ravel().tolist()) for block in blocks)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def saved(save, *arrays, **named):
    out = io.BytesIO()
    save(out, *arrays, **named)
    return out.getvalue()


def off(vertices, faces):
    return f"OFF\n{len(vertices)} {len(faces)} 0\n" + rows("%.7g %.7g %.7g\n", vertices) + rows("3 %d %d %d\n", faces)


def threemf_mesh(vertices, faces, paint=""):
    corners = rows('<vertex x="%.7g" y="%.7g" z="%.7g"/>\n', vertices)
    triangles = rows(f'<triangle v1="%d" v2="%d" v3="%d"{paint}/>\n', faces)
    return f"<mesh><vertices>{corners}</vertices><triangles>{triangles}</triangles></mesh>"


def threemf(resources, build='<item objectid="1"/>', unit="millimeter", method=zipfile.ZIP_DEFLATED, **more):
    model = f'<model unit="{unit}" xmlns="{CORE}" xmlns:m="{MATERIALS}">'
    return zipped(
        {"3D/3dmodel.model": f"{model}<resources>{resources}</resources><build>{build}</build></model>", **more}, method
    )


def glb(vertices, faces, views=(), **more):
    """`views` are the bytes of more buffer views, from number 2 on."""
    data = [np.asarray(vertices, "<f4").tobytes(), np.asarray(faces, "<u4").tobytes()]
    data += [view + bytes(-len(view) % 4) for view in views]
    starts = np.cumsum([0, *map(len, data)]).tolist()
    bounds = {"min": np.min(vertices, 0).tolist(), "max": np.max(vertices, 0).tolist()}
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": list(range(len(more.get("nodes", [0]))))}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "buffers": [{"byteLength": sum(map(len, data))}],
        "bufferViews": [{"buffer": 0, "byteOffset": at, "byteLength": len(view)} for at, view in zip(starts, data)],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": len(vertices), "type": "VEC3", **bounds},
            {"bufferView": 1, "componentType": 5125, "count": 3 * len(faces), "type": "SCALAR"},
        ],
        **more,
    }
    return glb_of(document, *data)


def glb_of(document, *data):
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = [struct.pack("<I4s", len(text), b"JSON"), text, struct.pack("<I4s", sum(map(len, data)), b"BIN"), *data]
    return b"".join([struct.pack("<4sII", b"glTF", 2, 12 + sum(map(len, chunks))), *chunks])


def xyz(points, colors):
    return rows("%.4f %.4f %.4f %d %d %d\n", points, colors)


def pts(points, colors):
    return f"{len(points)}\n" + rows("%.4f %.4f %.4f -1200 %d %d %d\n", points, colors)


def pcd(points, colors, encoding="binary"):
    header = "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F U\nCOUNT 1 1 1 1\n"
    header += f"WIDTH {len(points)}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {len(points)}\nDATA {encoding}\n"
    packed = (np.asarray(colors) @ [65536, 256, 1]).astype("<u4")
    if encoding == "ascii":
        return header + rows("%.4f %.4f %.4f %d\n", points, packed)
    table = np.column_stack([np.asarray(points, "<f4").view("<u4"), packed])
    if encoding == "binary":
        return header.encode() + table.tobytes()
    # Field after field, as LZF's literal runs.
    plain = table.T.tobytes()
    runs = b"".join(bytes([len(plain[at : at + 32]) - 1]) + plain[at : at + 32] for at in range(0, len(plain), 32))
    return header.encode() + struct.pack("<II", len(runs), len(plain)) + runs


def las(points, colors, origin=(0, 0, 0), form=2):
    records = np.zeros(len(points), [("at", "<i4", 3), ("rest", "u1", 8), ("color", "<u2", 3)])
    records["at"], records["color"] = np.round(np.asarray(points) * 1e4), np.asarray(colors, "<u2") * 257
    header = struct.pack("<4s20xBB68xHIIBHI20x", b"LASF", 1, 2, 227, 227, 0, form, 26, len(points))
    return header + struct.pack("<6d48x", 1e-4, 1e-4, 1e-4, *origin) + records.tobytes()


MESHES = {
    "m.off": off,
    "m.glb": glb,
    "m.3mf": lambda v, f: threemf(f'<object id="1">{threemf_mesh(v, f)}</object>'),
    "m.npz": lambda v, f: saved(np.savez, vertices=v, faces=f),
    "m.npy": lambda v, f: saved(np.save, {"verts": np.transpose(v), "faces": np.array(f)}),
    "m.off.gz": lambda v, f: gzip.compress(off(v, f).encode(), 1),
    "m.zip": lambda v, f: zipped({"read me.txt": "Thank you", "model/m.glb": glb(v, f)}),
}
CLOUDS = {
    "c.xyz": xyz,
    "c.pts": pts,
    "c.pcd": pcd,
    "text.pcd": lambda p, c: pcd(p, c, "ascii"),
    "compressed.pcd": lambda p, c: pcd(p, c, "binary_compressed"),
    "c.las": las,
    "c.npy": lambda p, c: saved(np.save, np.column_stack([p, np.asarray(c) / 255])),
}
