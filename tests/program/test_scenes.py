"""Nodes, parts, copies, skins and clips. The right values are worked out by hand."""

import json
import math
import resource
import struct

import numpy as np
import pytest

import models
import writers
from models import CORNERS, HALVES

TWO_PARTS = "o left\n" + models.SQUARE + "o right\nv 2 0 0\nv 4 0 0\nv 2 1 0\nf 5 6 7\n"
QUARTER_TURN = (0, 0, math.sqrt(0.5), math.sqrt(0.5))


def document(arrays, **more):
    """The square's positions and indices are accessors 0 and 1; `arrays` follow, as rows of floats or of bytes."""
    kinds = {"f": 5126, "B": 5121}
    out = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}]}
    out.update(meshes=[{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}])
    out.update(buffers=[], bufferViews=[], accessors=[])
    for i, (code, rows) in enumerate([("f", CORNERS), ("B", [(n,) for face in HALVES for n in face]), *arrays]):
        data = b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows)
        out["buffers"].append({"byteLength": len(data), "uri": models.data_uri("application/octet-stream", data)})
        out["bufferViews"].append({"buffer": i, "byteLength": len(data)})
        shape = {1: "SCALAR", 16: "MAT4"}.get(len(rows[0]), f"VEC{len(rows[0])}")
        out["accessors"].append({"bufferView": i, "componentType": kinds[code], "count": len(rows), "type": shape})
    return {**out, **more}


def clip(node, path, interpolation="LINEAR"):
    sampler = {"input": 2, "output": 3, "interpolation": interpolation}
    return [{"name": "go", "samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": node, "path": path}}]}]


def bounds(program, gltf, *options):
    box = program.info(program.write({"m.gltf": json.dumps(gltf)}), *options)["bounds"]
    return pytest.approx(box["min"] + box["max"], abs=1e-5)


TIMES = ("f", [(0,), (2,)])
SLIDE = document([TIMES, ("f", [(0, 0, 0), (8, 0, 0)])], animations=clip(0, "translation"))


@pytest.mark.parametrize(
    "interpolation, values, x",
    [
        ("LINEAR", [0, 8], 2),
        ("STEP", [0, 8], 0),
        # Hermite at t = 1/4: (t^3 - 2t^2 + t) * 2 s * slope 3, and (3t^2 - 2t^3) * 8.
        ("CUBICSPLINE", [0, 0, 3, 0, 8, 0], 9 / 64 * 6 + 10 / 64 * 8),
    ],
)
def test_interpolation(program, interpolation, values, x):
    gltf = document([TIMES, ("f", [(v, 0, 0) for v in values])], animations=clip(0, "translation", interpolation))
    assert bounds(program, gltf, "--animation-time=0.5") == [x - 1, -1, 0, x + 1, 1, 0]
    assert bounds(program, gltf) == [-1, -1, 0, 1, 1, 0]
    assert program.info("m.gltf")["animations"] == [{"name": "go", "seconds": 2}]


def test_a_skin_follows_its_joints_and_not_its_own_node(program):
    weights = [(1, 0, 0, 0), (0, 1, 0, 0), (0.5, 0.5, 0, 0), (1, 0, 0, 0)]
    gltf = document(
        [TIMES, ("f", [(0, 0, 0, 1), QUARTER_TURN]), ("B", [(0, 1, 0, 0)] * 4), ("f", weights)],
        scenes=[{"nodes": [0, 1]}],
        nodes=[{"mesh": 0, "skin": 0, "scale": [9, 9, 9]}, {"children": [2]}, {"translation": [0, 0, 4]}],
        skins=[{"joints": [1, 2]}],
        animations=clip(2, "rotation"),
    )
    gltf["meshes"][0]["primitives"][0]["attributes"].update(JOINTS_0=4, WEIGHTS_0=5)
    assert bounds(program, gltf) == [-1, -1, 0, 1, 1, 4]
    # Half way, (1, -1) has turned to (sqrt 2, 0), and (1, 1) is between itself and (0, sqrt 2).
    assert bounds(program, gltf, "--animation-time=1") == [-1, -1, 0, 2**0.5, (1 + 2**0.5) / 2, 4]


def test_morph_targets(program):
    gltf = document([TIMES, ("f", [(0,), (1,)]), ("f", [(0, 0, 0)] * 3 + [(0, 0, 6)])], animations=clip(0, "weights"))
    gltf["meshes"][0]["primitives"][0]["targets"] = [{"POSITION": 4}]
    assert bounds(program, gltf, "--animation-index=0", "--animation-time=1") == [-1, -1, 0, 1, 1, 3]


def test_animation_frames_share_one_camera_that_holds_the_clip(program):
    program.write({"m.gltf": json.dumps(SLIDE)})
    program.run("m.gltf", "--animation-frames=4", "--no-background", "--resolution=200,100", "--output=f{frame}.png")
    frames = sorted(program.folder.glob("f*.png"))
    columns = [program.load(frame)[..., 3].nonzero()[1] for frame in frames]
    assert len(frames) == 4 and (np.diff([c.mean() for c in columns]) > 10).all()
    assert columns[0].min() > 0 and columns[-1].max() < 199
    assert (program.draw(frames[2]) == program.load(frames[2])).all()


def test_parts_are_listed_hidden_and_saved(program):
    program.write({"m.obj": TWO_PARTS, "left.obj": models.SQUARE})
    assert [json.loads(line) for line in program.run("--list-parts", "m.obj").stdout.splitlines()] == [
        {"name": "left", "triangles": 2, "bounds": {"min": [-1, -1, 0], "max": [1, 1, 0]}},
        {"name": "right", "triangles": 1, "bounds": {"min": [2, 0, 0], "max": [4, 1, 0]}},
    ]
    assert [program.info("m.obj", *o)["area"] for o in ([], ["--hide=r*"], ["--only=r?ght"])] == [5, 4, 1]
    assert "'wheel'" in program.run("--info", "m.obj", "--hide=wheel").message
    program.run("m.obj", "--hide=right", "--output=shot.png")
    assert (program.load("shot.png") == program.draw("left.obj")).all()
    assert (program.load("shot.png") == program.draw("shot.png")).all()


def test_a_node_hides_all_below_it(program):
    nodes = [{"name": "car", "children": [1, 2]}, {"name": "body", "mesh": 0}, {"name": "axle", "children": [3]}]
    gltf = document([], nodes=nodes + [{"name": "wheel", "mesh": 0, "translation": [5, 0, 0]}])
    assert bounds(program, gltf, "--hide=axle") == [-1, -1, 0, 1, 1, 0]
    assert bounds(program, gltf, "--only=axle") == [4, -1, 0, 6, 1, 0]


def test_copies_share_their_memory(optimised):
    nodes = [{"mesh": 0, "translation": [7 * (i % 50), 0, 7 * (i // 50)]} for i in range(2500)]
    optimised.write({"m.glb": writers.glb(*models.torus(250, 100), nodes=nodes)})

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

    optimised.run("m.glb", "--threads=2", "--output=out.png", preexec_fn=cap)
    assert optimised.info("m.glb")["triangles"] == 2500 * 50000


@pytest.mark.parametrize(
    "path, value, cause",
    [
        ("accessors 0 count", 5, "accessors[0]"),
        ("accessors 0 componentType", 7, "accessors[0].componentType"),
        ("accessors 0 bufferView", 9, "accessors[0].bufferView"),
        ("bufferViews 0 byteStride", 4, "byteStride"),
        ("bufferViews 0 byteOffset", 4, "bufferViews[0]"),
        ("buffers 0 uri", "gone.bin", "gone.bin"),
        ("nodes 0 children", [0], "cycle"),
        ("nodes 0 translation", [1, 2], "nodes[0].translation"),
        ("extensionsRequired", ["ACME_wonder"], "ACME_wonder"),
    ],
)
def test_a_broken_gltf_gets_its_place(program, path, value, cause):
    place = gltf = document([])
    *steps, last = path.split()
    for step in steps:
        place = place[int(step) if step.isdigit() else step]
    place[last] = value
    assert cause in program.run("--info", program.write({"m.gltf": json.dumps(gltf)}), status=1).message


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
@pytest.mark.parametrize("camera", [[], ["--camera-orthographic"], ["--camera-elevation-angle=55"]])
def test_faces_back_to_back_are_each_seen_from_their_own_front(program, renderer, camera):
    """The two sides of the square are cut along different diagonals, and the blue one comes first."""
    corners = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
    model = program.write({
        "m.obj": f"mtllib m.mtl\n{corners}usemtl blue\nf 4 3 2 1\nusemtl red\nf 1 2 3 4\n",
        "m.mtl": "newmtl blue\nKd 0 0 1\nnewmtl red\nKd 1 0 0\n",
    })
    options = ["--unlit", "--no-background", "--resolution=200,200", f"--renderer={renderer}", *camera]
    for turn, color in [(0, [255, 0, 0, 255]), (180, [0, 0, 255, 255])]:
        picture = program.draw(model, *options, f"--camera-azimuth-angle={turn}")
        solid = picture[picture[..., 3] == 255]
        assert len(solid) > 2000 and (solid == color).all()


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
@pytest.mark.parametrize("samples", [1, 4, 16])
def test_panes_that_cross_are_blended_far_to_near_at_each_pixel(program, renderer, samples):
    """No order of whole triangles is right. On black, the nearer pane gives 0.8 and the farther 0.8 * 0.2."""
    square = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    corners = "".join(f"v {x} {y} {tilt * x}\n" for tilt in (0.3, -0.3) for x, y in square)
    model = program.write({
        "m.obj": f"mtllib m.mtl\n{corners}usemtl red\nf 1 2 3 4\nusemtl blue\nf 5 6 7 8\n",
        "m.mtl": "newmtl red\nKd 1 0 0\nd 0.8\nnewmtl blue\nKd 0 0 1\nd 0.8\n",
    })
    picture = program.front(model, "--unlit", f"--renderer={renderer}", f"--samples={samples}")
    assert abs(picture[30:70, 52:70] - [204, 0, 41]).max() <= 1
    assert abs(picture[30:70, 30:48] - [41, 0, 204]).max() <= 1


def test_more_glass_than_can_be_sorted_is_still_blended(program):
    """60 panes that all cross, each of which lets 98% through."""
    square = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    panes = ["".join(f"v {x * 3} {y * 3} {i * x / 99}\n" for x, y in square) + "f -4 -3 -2 -1\n" for i in range(60)]
    files = {"m.obj": "mtllib m.mtl\nusemtl red\n" + "".join(panes), "m.mtl": "newmtl red\nKd 1 0 0\nd 0.02\n"}
    picture = program.front(program.write(files), "--unlit", "--samples=4")
    assert abs(picture - [255 * (1 - 0.98**60), 0, 0]).max() <= 1
