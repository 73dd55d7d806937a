"""fuzz_seeds.py PROGRAM FOLDER: writes the tests' own files as a seed corpus for each fuzz target."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np

import models
import test_authors
import test_scenes
import test_tables
import writers
from kinds import KINDS
from models import CORNERS, HALVES

ROOT = Path(__file__).resolve().parents[2]
SCENES = [
    "model = m.obj\n",
    (Path(__file__).parent / "stored/1.0" / "everything.trifill").read_text(),
    "model = m.obj\ncamera-pixels = true\nvisibility = painter\nrenderer = scanline\n",
    "model = m.obj\nsection = +X:0.1\nshow = normals\nhide = a*\nshading = pbr\n",
]
program, corpus = sys.argv[1], Path(sys.argv[2])


def seed(name, content):
    folder = corpus / name.rsplit(".")[-1]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name.replace("/", "-")).write_bytes(content.encode() if isinstance(content, str) else content)


for kind, (files, _) in KINDS.items():
    for name, content in files.items():
        if name[-3:] in ("obj", "mtl", "stl", "ply"):
            seed(f"{kind}-{name}", content)
for name, write in writers.MESHES.items():
    seed(name, write(CORNERS, HALVES))
for name, write in writers.CLOUDS.items():
    seed(name, write(np.array(CORNERS), [models.ORANGE] * 4))
seed("slide.gltf", json.dumps(test_scenes.SLIDE))
for kind, text in test_tables.TABLES.items():
    seed(f"{kind}.csv", text)
for code in test_authors.BLOCK_SIZES:
    seed(f"{code}.dds", test_authors.dds(code))
seed("scan.ptx", test_tables.scan("1 2 3", True, ["1 2 3", "0 0 0"]))
seed("painted.3mf", test_authors.project(' paint_color="0C8443"'))
seed("plain.gltf", models.gltf({}))
seed("flat.hdr", b"#?RADIANCE\n\n-Y 2 +X 2\n" + bytes([128] * 16))
seed("runs.hdr", b"#?RADIANCE\n\n-Y 1 +X 8\n\2\2\0\10" + b"\x88\x80" * 4)
# Other people's small files make good seeds too, where there are any.
for path in [*ROOT.parent.glob("shared/reported/*"), *ROOT.parent.glob("shared/misread/*"), *corpus.glob("3mf/*")]:
    if path.suffix in ".ply .gltf .off .pcd .las .npy .npz .xyz .gz".split():
        seed(path.name, path.read_bytes())
    elif path.suffix == ".3mf":
        with zipfile.ZipFile(path) as package:
            parts = [name for name in sorted(package.namelist()) if name.endswith(("3dmodel.model", ".config"))]
            seed(path.stem + ".model", b"\0".join(map(package.read, parts)))
(corpus / "m.obj").write_text(models.MAPPED)
for number, scene in enumerate(SCENES):
    seed(f"{number}.trifill", scene)
    command = [program, corpus / "m.obj", "--resolution=2,2", f"--samples={4 ** (number % 3)}", "--output=-"]
    seed(f"{number}.png", subprocess.run(command, check=True, capture_output=True).stdout)
