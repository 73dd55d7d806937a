"""The project as a whole: what is installed, what the docs name, and which way includes point."""

import graphlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from PIL import Image

import models
from models import SQUARE

ROOT = Path(__file__).resolve().parents[2]
LAYERS = """base lanes image mesh asset scene camera shaders_cpu render formats options document helpers compose api
    app window terminal cli""".split()
SOURCES = [*ROOT.glob("src/*/**/*.[ch]"), *ROOT.glob("shaders_cpu/**/*.h")]


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def module_of(path):
    """A header and its source file are one module, such as render/frame."""
    return str(path.relative_to(ROOT).with_suffix("")).removeprefix("src/")


def includes_of(path):
    return re.findall(r'#include "([\w/]+/\w+)\.h"', path.read_text())


def test_includes_point_one_way():
    for path in SOURCES:
        layer = module_of(path).split("/")[0]
        for included in includes_of(path):
            assert LAYERS.index(included.split("/")[0]) <= LAYERS.index(layer), f"{path} includes {included}"
            assert not (layer in ("render", "shaders_cpu") and included.startswith("base/files")), path
        if LAYERS.index(layer) <= LAYERS.index("render"):
            assert "#include <SDL" not in path.read_text(), path


def test_no_modules_include_each_other_in_a_circle():
    graph = graphlib.TopologicalSorter()
    for path in SOURCES:
        graph.add(module_of(path), *set(includes_of(path)) - {module_of(path)})
    assert len(list(graph.static_order())) > 200  # a circle raises CycleError, which names it


def test_a_folder_has_about_a_dozen_modules_at_most():
    folders = Counter(module.rpartition("/")[0] for module in set(map(module_of, SOURCES)))
    assert not [folder for folder, count in folders.items() if count > 13]


def test_the_tests_run_with_asserts(optimised):
    assert b"__assert_fail" in optimised.path.read_bytes()


def test_the_library_draws_a_textured_gltf_without_sdl_or_x11(optimised):
    headless = optimised.build / "tests/client-thumbnail"
    assert not re.search("SDL|libX|xcb|wayland", output_of("ldd", headless))
    # The last is one of the rarer formats, for which SDL2_image is loaded while the program runs.
    for kind in ("PNG", "JPEG", "WEBP", "BMP"):
        model = json.loads(models.gltf({"baseColorTexture": {"index": 0}}, textures=[{"source": 0}]))
        model["images"] = [{"uri": "paint"}]
        model["materials"][0]["extensions"] = {"KHR_materials_unlit": {}}
        optimised.write({"m.gltf": json.dumps(model), "paint": models.image(kind=kind)})
        done = subprocess.run([headless, optimised.folder / "m.gltf"], capture_output=True, env={"LD_DEBUG": "files"})
        assert (b"libSDL" in done.stderr) == (kind == "BMP")
        assert list(done.stdout[-4 * (128 * 256 + 128) :][:3]) == pytest.approx(models.ORANGE, abs=3)


def test_help_man_page_and_completion_list_every_option_and_key(optimised):
    options = re.findall(r'\{"([a-z-]+)",\s+GROUP_', (ROOT / "src/options/table.c").read_text())
    keys = re.findall(r'^    \{(?:\.name = )?"[^"]+",\s+"([^"]+)"', (ROOT / "src/app/input/keys.c").read_text(), re.M)
    manuals = optimised.build / "assets"
    assert len(options) > 40 and len(keys) > 25
    for text in (optimised.run("--help").stdout.decode(), (manuals / "trifill-view.1").read_text().replace("\\-", "-")):
        assert all(f"--{name} " in text for name in options) and all(key in text for key in keys)

    def complete(*words):
        script = f"source {manuals}/trifill-view; COMP_WORDS=({' '.join(words)}); COMP_CWORD={len(words) - 1}"
        return output_of("bash", "-c", script + '; _trifill_view; echo "${COMPREPLY[@]}"').split()

    assert complete("trifill-view", "--") == [f"--{name}" for name in options]
    assert complete("trifill-view", "--shading", "g") == complete("trifill-view", "--shading", "=", "g") == ["gouraud"]
    assert re.fullmatch(rb"trifill-view \d+\.\d+\.\d+\n", optimised.run("--version").stdout)


def test_the_docs_name_only_what_exists(optimised):
    help_text = optimised.run("--help").stdout.decode()
    code = "".join(path.read_text() for folder in ("src", "shaders_cpu") for path in (ROOT / folder).rglob("*.[ch]"))
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        text = page.read_text()
        assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^)#]+)", text)), page
        assert not [name for name in re.findall(r"`(\w+)\(\)`", text) if f"{name}(" not in code], page
        assert not [name for name in re.findall(r"`(--[a-z-]+)", text) if name not in help_text + "--sshlogin"], page


def assert_works_installed(root, prefix, folder):
    assert b"__assert_fail" not in (root / prefix / "bin/trifill-view").read_bytes()
    (folder / "a b.obj").write_text(SQUARE)
    output_of(root / prefix / "bin/trifill-view", "--output=knot.png", cwd=folder)
    assert "share/trifill/knot.obj" in Image.open(folder / "knot.png").text["trifill"]
    (folder / "m.off").write_text("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")
    assert '"area": 0.5' in output_of(root / prefix / "bin/trifill-view", "--info", "m.off", cwd=folder)
    entry = (root / prefix / "share/thumbnailers/trifill.thumbnailer").read_text()
    words = shlex.split(re.search("^Exec=(.*)", entry, re.M)[1])
    words = [word.replace("%s", "128").replace("%o", "thumb").replace("%i", "a b.obj") for word in words]
    output_of(f"{root}{words[0]}", *words[1:], cwd=folder)
    thumbnail = Image.open(folder / "thumb")
    assert (thumbnail.size, thumbnail.getpixel((0, 0))[3], thumbnail.getpixel((64, 64))[3]) == ((128, 128), 0, 255)
    output_of("desktop-file-validate", root / prefix / "share/applications/trifill.desktop")
    for name in (
        "man/man1/trifill-view.1*",
        "bash-completion/completions/trifill-view*",
        "icons/hicolor/*/apps/trifill.svg",
    ):
        assert list((root / prefix / "share").glob(name))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="a .deb needs Debian's tools")
def test_the_deb_and_the_source_archive_work_without_the_checkout(tmp_path):
    output_of(ROOT / "dev", "package", tmp_path / "dist")
    output_of("dpkg-deb", "--extract", next(tmp_path.glob("dist/*.deb")), tmp_path / "deb")
    assert_works_installed(tmp_path / "deb", "usr", tmp_path)
    assert_library_links(tmp_path / "deb", tmp_path)

    wheel = next(tmp_path.glob("dist/*.whl"))
    output_of(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target=site", wheel, cwd=tmp_path)
    assert (tmp_path / "site/trifill/trifill-cad").is_file()
    shutil.copy(ROOT / "assets/fish.glb", tmp_path / "part.glb")
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
    assert output_of(sys.executable, "-c", example, cwd=tmp_path, env={"PYTHONPATH": "site"}).startswith("(480, 640")

    output_of("tar", "-xf", next(tmp_path.glob("dist/*.tar.gz")), cwd=tmp_path)
    source = next(tmp_path.glob("trifill-*/"))
    output_of("meson", "setup", "build", "--prefix=/opt/t", "-Dwindow=false", cwd=source)
    output_of("meson", "install", "-C", "build", cwd=source, env={**os.environ, "DESTDIR": str(tmp_path / "built")})
    shutil.rmtree(source)
    assert_works_installed(tmp_path / "built", "opt/t", tmp_path)
    assert "SDL" not in output_of("ldd", tmp_path / "built/opt/t/bin/trifill-view")


def assert_library_links(root, folder):
    """With pkg-config alone, both shared and static."""
    libraries = next(root.glob("usr/lib/**/libtrifill.a")).parent
    environment = {**os.environ, "PKG_CONFIG_PATH": str(libraries / "pkgconfig"), "PKG_CONFIG_SYSROOT_DIR": str(root)}
    for kind in ([], ["--static"]):
        flags = output_of("pkg-config", "--cflags", "--libs", *kind, "trifill", env=environment)
        flags = flags.replace("-ltrifill", "-l:libtrifill.a") if kind else flags
        output_of("cc", "-std=c99", ROOT / "tests/clients/thumbnail.c", *flags.split(), cwd=folder)
        found = {} if kind else {"LD_LIBRARY_PATH": str(libraries)}
        assert subprocess.check_output([folder / "a.out", ROOT / "assets/knot.obj"], env=found).startswith(b"P7")
