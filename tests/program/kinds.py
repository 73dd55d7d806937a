"""Files as exporters, Windows and editors write them. Each is a square of area 4 that faces +Z about the origin.

A kind is its files, of which the first is the model, and the colour of its middle (None for any)."""

import struct

from PIL import Image

from models import (
    CORNERS,
    GREEN,
    HALVES,
    INDICES,
    MAPPED,
    ORANGE,
    PAINT,
    PAINTED,
    SQUARE,
    VERTICES,
    XYZ,
    encode,
    image,
    ply_binary,
    ply_header,
    ply_text,
    stl_binary,
    stl_text,
)

QUAD = [(0, 1, 2, 3)]
STL = stl_text(CORNERS, HALVES)


def colored(kind, color, names=("red", "green", "blue", "alpha")):
    properties = "".join(f"property {kind} {name}\n" for name in names[: len(color)])
    return ply_text([corner + color for corner in CORNERS], QUAD, of_vertex=XYZ + properties)


def textured(statement, name="t.png", content=image()):
    return {"m.obj": MAPPED, "m.mtl": f"newmtl paint\n{statement}\n", name: content}, ORANGE


def painted(model=PAINTED, library=PAINT, name="m.mtl"):
    return {"m.obj": model, name: library}, GREEN


def orange_on_the_right():
    picture = Image.new("RGB", (8, 8), (0, 0, 255))
    picture.paste(ORANGE, (5, 0, 8, 8))
    return encode(picture)


EDITS = {
    "utf8-bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16-be-no-bom": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "cr-cr-lf": lambda text: text.replace("\n", "\r\r\n"),
    "no-last-line-end": lambda text: text.rstrip("\n"),
    "blank-lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "indented": lambda text: " " + text.replace("\n", "  \n\t"),
    "tabs": lambda text: text.replace(" ", " \t"),
    "hard-spaces": lambda text: text.replace(" ", "\u00a0"),
    "upper-case": str.upper,
    "dos-end": lambda text: text + "\x1a",
    "zero-padding": lambda text: text + "\0" * 300,
    "minus-sign": lambda text: text.replace("-1", "\u22121"),
    "exponents": lambda text: text.replace("-1 ", "-10.0E-001 "),
    "decimal-commas": lambda text: text.replace("-1 ", "-1,00 ").replace("0.8", "0,8").replace("0.2", "0,2"),
}

KINDS = {
    **{f"obj-{name}": painted(edit(PAINTED), edit(PAINT)) for name, edit in EDITS.items()},
    **{f"stl-{name}": ({"m.stl": edit(STL)}, None) for name, edit in EDITS.items()},
    **{f"ply-{name}": ({"m.ply": edit(colored("uchar", GREEN))}, GREEN) for name, edit in EDITS.items()},
    "obj-wrapped": ({"m.obj": "# C:\\models\\\n" + VERTICES + "f 1 2 \\\r\n 3 \\\n4\n"}, None),
    "obj-comments": painted(PAINTED.replace("\n", " # note\n"), PAINT.replace("\n", " # note\n")),
    "obj-negative": ({"m.obj": "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nf -3 -2 -1\nv -1 1 0\nf -4 -2 -1\n"}, None),
    "obj-faces-first": ({"m.obj": "f 1 2 3 4\n" + VERTICES}, None),
    "obj-comma-lists": ({"m.obj": "v -1,-1,0\nv 1, -1, 0\nv 1.0,1.0,0\nv -1,1,0\nf 1,2,3,4\n"}, None),
    "obj-weights": ({"m.obj": SQUARE.replace(" 0\n", " 0 1\n")}, None),
    "obj-empty-slots": ({"m.obj": VERTICES + "f 1// 2/ 3/0/0 4\n"}, None),
    "obj-bad-normals": ({"m.obj": VERTICES + "vn -1.#IND 0 0\nvn 0 0 0\nf 1//1 2//2 3//9 4//1\n"}, None),
    "obj-bad-faces": ({"m.obj": SQUARE + "v nan 0 0\nf 1 2 99\nf 1 2\nf 1 x 3\nf 0 1 2\nf 1 2 5\nf -9 1 2\n"}, None),
    "obj-unknown": ({"m.obj": "vendor 3\ng a b\ns off\n" + SQUARE}, None),
    "obj-concave": ({"m.obj": "v 2 1 0\nv 0 0.5 0\nv -2 1 0\nv 0 -1.5 0\nf 1 2 3 4\n"}, None),
    "obj-colors": ({"m.obj": SQUARE.replace(" 0\n", " 0 0 0.8 0.2\n")}, GREEN),
    "obj-byte-colors": ({"m.obj": SQUARE.replace(" 0\n", " 0 0 204 51 255\n")}, GREEN),
    "obj-named-stl": ({"m.stl": SQUARE}, None),
    "mtl-spaces": painted(PAINTED.replace("m.mtl", "my part.mtl"), name="my part.mtl"),
    "mtl-quoted": painted(PAINTED.replace("m.mtl", '"gone.mtl" "my part.mtl"'), name="my part.mtl"),
    "mtl-renamed": painted(PAINTED.replace("m.mtl", "old.mtl")),
    "mtl-unnamed": painted(PAINTED.replace("mtllib m.mtl\n", "")),
    "mtl-named-last": painted(PAINTED.replace("mtllib m.mtl\n", "") + "mtllib a.mtl\n", name="a.mtl"),
    "mtl-hash-in-name": painted(
        PAINTED.replace("paint", "Paint #2"), "newmtl Paint #1\nKd 1 0 0\n" + PAINT.replace("paint", "Paint #2")
    ),
    "mtl-underscores": painted(PAINTED.replace("paint", "Wet_Paint"), PAINT.replace("paint", "wet paint")),
    "mtl-tr-1": painted(library=PAINT + "Tr 1\n"),
    "mtl-d-0": painted(library=PAINT + "d 0\n"),
    "mtl-d-over-tr": painted(library=PAINT + "d 1\nTr 0.5\n"),
    "mtl-bytes": painted(library="newmtl paint\nKd 0 204 51\n"),
    "mtl-missing-texture": painted(MAPPED, PAINT + "map_Kd gone.png\n"),
    "mtl-black-with-map": textured("Kd 0 0 0\nmap_Kd t.png"),
    "mtl-windows-path": textured("map_Kd C:\\Users\\someone\\My Scans\\t.png"),
    "mtl-wrong-case": textured("MAP_KD Maps\\T.PNG", "maps/t.png"),
    "mtl-url": textured("map_Kd file:///old/my%20map.png", "my map.png"),
    "mtl-textures-folder": textured("map_Kd t.png", "Textures/t.png"),
    "mtl-converted": textured("map_Kd t.dds"),
    "mtl-code-page": (
        {"m.obj": MAPPED, "m.mtl": "newmtl paint\nmap_Kd é.png\n".encode("cp1252"), "é.png": image()},
        ORANGE,
    ),
    "mtl-options": textured("map_Kd -bm 1 -s 0.5 0.5 1 -clamp on -o 0.5 0 0 t 1.png", "t 1.png", orange_on_the_right()),
    "image-tga": textured("map_Kd t.tga", "t.tga", image(kind="TGA")),
    "image-bmp-named-png": textured("map_Kd t.png", content=image(kind="BMP", size=(3, 5))),
    "image-palette": textured("map_Kd t.png", content=image(mode="P")),
    "image-zero-alpha": textured("map_Kd t.png", content=image(ORANGE + (0,))),
    "stl-one-line": ({"m.stl": STL.replace("\n", " ")}, None),
    "stl-solids": (
        {"m.stl": stl_text(CORNERS, HALVES[:1]) + "solid\nendsolid\n" + stl_text(CORNERS, HALVES[1:])},
        None,
    ),
    "stl-quad": ({"m.stl": stl_text(CORNERS, QUAD)}, None),
    "stl-nan-normal": ({"m.stl": STL.replace("normal 0 0 0", "normal -nan(ind) 1.#QNAN nan")}, None),
    "stl-no-normal": ({"m.stl": STL.replace(" normal 0 0 0", "")}, None),
    "stl-no-end": ({"m.stl": STL.replace("endsolid s\n", "")}, None),
    "stl-says-solid": ({"m.stl": stl_binary(CORNERS, HALVES, b"solid facet normal\n")}, None),
    "stl-count-zero": ({"m.stl": stl_binary(CORNERS, HALVES, b"solid", count=0)}, None),
    "stl-count-low": ({"m.stl": stl_binary(CORNERS, HALVES, count=1)}, None),
    "stl-trailing": ({"m.stl": stl_binary(CORNERS, HALVES, b"solid x") + b"\r\n"}, None),
    "stl-big-endian": ({"m.stl": stl_binary(CORNERS, HALVES, order=">")}, None),
    "stl-viscam": ({"m.stl": stl_binary(CORNERS, HALVES, attribute=0xFC00)}, (255, 0, 0)),
    "stl-magics": ({"m.stl": stl_binary(CORNERS, HALVES, b"COLOR=\0\xcc\x33\xff", attribute=0x8000)}, GREEN),
    "stl-named-obj": ({"m.obj": stl_binary(CORNERS, HALVES)}, None),
    "ply-big-endian": ({"m.ply": ply_binary(CORNERS, QUAD, ">", "3d", of_vertex=XYZ.replace("float", "double"))}, None),
    "ply-type-names": (
        {
            "m.ply": ply_binary(
                CORNERS,
                QUAD,
                "<",
                "3h",
                "I",
                "H",
                of_vertex=XYZ.replace("float", "int16"),
                of_face="property list uint32 ushort vertex_index\n",
            )
        },
        None,
    ),
    "ply-crlf-header": ({"m.ply": ply_binary(CORNERS, QUAD).replace(b"\n", b"\r\n")}, None),
    "ply-float-colors": ({"m.ply": colored("float", (0, 0.8, 0.2))}, GREEN),
    "ply-float-byte-colors": ({"m.ply": colored("float", GREEN, ("r", "g", "b"))}, GREEN),
    "ply-short-colors": ({"m.ply": colored("ushort", tuple(257 * c for c in GREEN))}, GREEN),
    "ply-zero-alpha": ({"m.ply": colored("uchar", GREEN + (0,))}, GREEN),
    "ply-face-colors": (
        {
            "m.ply": ply_text(
                CORNERS,
                HALVES,
                " 0 204 51",
                of_face=INDICES + "".join(f"property uchar {name}\n" for name in ("red", "green", "blue")),
            )
        },
        GREEN,
    ),
    "ply-face-uvs": (
        {
            "m.ply": ply_text(
                CORNERS,
                QUAD,
                " 8 0 0 1 0 1 1 0 1",
                more="comment TextureFile t.png\n",
                of_face=INDICES + "property list uchar float texcoord\n",
            ),
            "t.png": image(),
        },
        ORANGE,
    ),
    "ply-unknown": (
        {
            "m.ply": ply_binary(CORNERS, QUAD, more="Made by hand\nelement other 1\nproperty list uchar short a\n")
            + struct.pack("<B2h", 2, 7, 7)
        },
        None,
    ),
    "ply-stray-list": ({"m.ply": ply_text(CORNERS, QUAD, of_vertex=XYZ + INDICES)}, None),
    "ply-wrapped": ({"m.ply": ply_text(CORNERS, QUAD).replace("4 0 1 2 3", "4 0 1\n2 3")}, None),
    "ply-strips": (
        {
            "m.ply": ply_header("ascii", 4, 0, more="element tristrips 1\n" + INDICES)
            + VERTICES.replace("v ", "")
            + "5 0 1 3 2 -1\n"
        },
        None,
    ),
}
