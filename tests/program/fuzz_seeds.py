"""fuzz_seeds.py PROGRAM FOLDER: writes the tests' own files as a seed corpus for each fuzz target."""

import subprocess
import sys
from pathlib import Path

from kinds import KINDS
from models import MAPPED

SCENES = [
    "model = m.obj\n",
    (Path(__file__).parent / "stored" / "everything.trifill").read_text(),
    "model = m.obj\ncamera-pixels = true\nvisibility = painter\nrenderer = scanline\n",
]

program, corpus = sys.argv[1], Path(sys.argv[2])
for target in "obj mtl stl ply trifill png".split():
    (corpus / target).mkdir(parents=True, exist_ok=True)
for kind, (files, _) in KINDS.items():
    for name, content in files.items():
        if name[-3:] in ("obj", "mtl", "stl", "ply"):
            (corpus / name[-3:] / kind).write_bytes(content.encode() if isinstance(content, str) else content)
(corpus / "m.obj").write_text(MAPPED)
for number, scene in enumerate(SCENES):
    (corpus / "trifill" / str(number)).write_text(scene)
    subprocess.run(
        [program, corpus / "m.obj", "--resolution=2,2", f"--samples={4 ** number}", "--output", corpus / "seed.png"],
        check=True,
        stderr=subprocess.DEVNULL,
    )
    (corpus / "seed.png").rename(corpus / "png" / str(number))
