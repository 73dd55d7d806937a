"""The Python package, put together from a build folder without pip."""

import shutil
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src/python/trifill"


def assemble(build, folder):
    shutil.copytree(SOURCE, folder / "trifill")
    shutil.copy(build / "src/api/libtrifill.so", folder / "trifill")
    for name in ("cad", "draco", "import", "mat"):
        (folder / "trifill" / f"trifill-{name}").symlink_to(build / f"trifill-{name}")
    return str(folder)
