"""Real coursework and public sample models, where ../shared has them."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

SHARED = Path(__file__).resolve().parents[3] / "shared"
RENDERERS = pytest.mark.parametrize("renderer", ["tiled", "scanline"])


def rows(table):
    if not (SHARED / table).exists():
        return [pytest.param(None, id="absent")]
    with open(SHARED / table) as file:
        return [pytest.param(row, id=row[0]) for row in list(csv.reader(file, delimiter="\t"))[1:]]


def numbers(text):
    return np.array(text.split(","), float)


def load(path):
    return np.array(Image.open(path).convert("RGB")).astype(int)


@RENDERERS
@pytest.mark.parametrize("name", ["can", "can-textured", "cat", "cat-textured", "dog", "fish", "raccoon"])
def test_course_scene(program, shared, name, renderer):
    ours = program.draw(shared / f"course/{name}.trifill", "--renderer", renderer)
    expected = load(shared / f"course/expected/{name}.png")
    model = (expected != 255).any(2) | (ours != 255).any(2)
    assert (abs(ours - expected).max(2)[model] <= 2).mean() >= 0.99


@RENDERERS
@pytest.mark.parametrize(
    "picture, scene, options, allowed",
    [
        ("raccoon-gouraud.png", "raccoon", "", 2.0),
        ("raccoon-flat.png", "raccoon", "--shading flat", 2.3),
        ("fish-gouraud.jpg", "fish", "", 1.0),
        ("fish-flat.jpg", "fish", "--shading flat", 1.5),
        ("can-flat.png", "can", "", 2.1),
        ("can-textured.png", "can-textured", "", 3.0),
        ("cat-unlit-mirrored.jpg", "cat-textured", "--unlit --filter vertex --shading gouraud", 8.5),
    ],
)
def test_published_picture(program, shared, renderer, picture, scene, options, allowed):
    ours = program.draw(shared / f"course/{scene}.trifill", "--renderer", renderer, *options.split())
    theirs = load(shared / "course/published" / picture)[:, :: -1 if "mirrored" in picture else 1]
    assert abs(ours - theirs)[(ours != 255).any(2)].mean() <= allowed


@pytest.mark.parametrize("row", rows("awkward/expected.tsv"))
def test_awkward_file(program, shared, row):
    model, centre = shared / "awkward" / row[0], numbers(row[2])
    assert program.info(model)["area"] == pytest.approx(float(row[1]), rel=1e-4)
    eye = ",".join(map(str, centre + (0, 0, 5)))
    middle = program.front(model, "--unlit", "--camera-position", eye, "--camera-focal-point", row[2])[50, 50]
    assert middle.any() if row[3] == "any" else abs(middle - numbers(row[3])).max() <= 1


@pytest.mark.parametrize("row", rows("samples/expected.tsv"))
def test_sample(program, shared, row):
    model = shared / "samples" / row[0]
    info = program.info(model)
    if row[1] != "-":
        low, high = numbers(row[2]), numbers(row[3])
        assert info["area"] == pytest.approx(float(row[1]), rel=0.01)
        assert info["bounds"]["min"] + info["bounds"]["max"] == pytest.approx([*low, *high], abs=1e-4 * max(high - low))
    assert program.draw(model, "--no-background", "--resolution=160,100")[..., 3].any()


def reports(*folders):
    paths = [SHARED / folder / "expected.json" for folder in folders]
    tables = {path.parent: json.loads(path.read_text()) for path in paths if path.exists()}
    found = [(folder / name, checks) for folder, table in tables.items() for name, checks in table.items()]
    return [pytest.param(*case, id=case[0].name) for case in found] or [pytest.param(None, None, id="absent")]


def flat(value):
    return np.ravel([value["min"], value["max"]] if isinstance(value, dict) else value).astype(float)


@pytest.mark.parametrize("model, checks", reports("reported", "misread"))
def test_reported_file(program, shared, model, checks):
    name = model.name
    if "refusal" in checks and not (model.parent.name == "misread" and "info" in checks):
        assert re.search(checks["refusal"], program.run("--info", model, status=1).message.replace(name, ""))
        return
    info = program.info(model)
    excused = "or_warns" in checks and re.search(checks["or_warns"], " ".join(info["warnings"]))
    for key, value in {} if excused else checks.get("info", {}).items():
        assert flat(info[key]) == pytest.approx(flat(value), rel=1e-6, abs=1e-3), key
    assert re.search(checks.get("warns", ""), " ".join(info["warnings"]).replace(name, ""))
    if "pixel" in checks:
        centre = np.array(checks["pixel"]["centre"])
        camera = [
            f"--camera-{k}={x},{y},{z}"
            for k, (x, y, z) in {"position": centre + (0, 0, 5), "focal-point": centre, "view-up": (0, 1, 0)}.items()
        ]
        picture = program.draw(
            model, *camera, "--resolution=65,65", "--background-color=0,0,0", *checks["pixel"]["options"]
        )
        assert picture[32, 32] == pytest.approx(checks["pixel"]["rgb"], abs=3)
    if "all_over" in checks:
        picture = program.draw(model, "--unlit", "--no-background", "--samples=1", "--resolution=100,100")
        assert (picture[picture[..., 3] > 0][:, :3] == checks["all_over"]).all(1).mean() > 0.999
    if "fills" in checks:
        assert (program.draw(model, "--no-background", "--resolution=100,100")[..., 3] > 0).mean() >= checks["fills"]
    if "upright" in checks:
        rows_, columns = program.draw(model, "--no-background")[..., 3].nonzero()
        assert np.ptp(rows_) > 2 * np.ptp(columns)


def assert_measures(info, area, low, high, tolerance, bounds_tolerance):
    assert area == "-" or info["area"] == pytest.approx(float(area), rel=tolerance)
    low, high = numbers(low), numbers(high)
    assert flat(info["bounds"]) == pytest.approx([*low, *high], abs=bounds_tolerance * np.linalg.norm(high - low))


def part_names(program, *arguments):
    return [json.loads(line)["name"] for line in program.run("--list-parts", *arguments).stdout.splitlines()]


def colors_seen(program, *arguments):
    """Each colour's share of the model's pixels."""
    picture = program.draw(*arguments, "--unlit", "--no-background", "--samples=1")
    colors, counts = np.unique(picture[picture[..., 3] > 0][:, :3], axis=0, return_counts=True)
    return {"#%02x%02x%02x" % tuple(color): count / counts.sum() for color, count in zip(colors, counts)}


@pytest.mark.parametrize("row", rows("cad/expected.tsv"))
def test_cad(optimised, shared, row):
    """OpenCASCADE is very slow under the sanitizers, so there it gets only the small files of other tests."""
    program = optimised
    name, _, area, volume, low, high, solids, parts, names, colors = row
    model = shared / "cad" / name
    info = program.info(model)
    assert_measures(info, area, low, high, 0.01, 0.005)
    assert info["unit"] == "mm" and (parts == "-" or info["parts"] == int(parts))
    assert volume == "-" or info["volume"] == pytest.approx(float(volume), rel=0.01)
    for product in names.split("; ") if names != "-" else []:
        product, _, copies = product.partition(" *")
        assert len(part_names(program, model, "--only", product)) >= int(copies or 1)
        assert not program.info(model, "--only", product)["warnings"]
    if colors != "-":
        views = [colors_seen(program, model, f"--camera-elevation-angle={angle}") for angle in (0, -60)]
        assert {*views[0], *views[1]} == set(colors.split())


@pytest.mark.parametrize("row", rows("fbx/expected.tsv"))
def test_fbx_pose(program, shared, row):
    name, clip, clip_name, time, *measures, _ = row
    pose = [f"--animation-index={clip}", f"--animation-time={time}"] * (clip != "-")
    info = program.info(shared / "fbx" / name, *pose)
    assert_measures(info, *measures, 0.02, 0.01)
    assert clip == "-" or info["animations"][int(clip)]["name"] == clip_name


@pytest.mark.parametrize("row", rows("slicers/expected.tsv"))
def test_slicer_project(optimised, shared, row):
    name, plate, _, _, area, low, high, _, view, seen = row
    model = [shared / "slicers" / name] + [f"--only=plate {plate}"] * (plate != "all")
    assert_measures(optimised.info(*model), area, low, high, 0.001, 0.001)
    if view != "-":
        centre = (numbers(low) + numbers(high)) / 2
        eye = centre + numbers(view) / np.linalg.norm(numbers(view)) * 3 * np.linalg.norm(numbers(high) - numbers(low))
        camera = ["--camera-orthographic", "--camera-position=%f,%f,%f" % tuple(eye)]
        shares = {color: float(share) for color, share in (entry.split("=") for entry in seen.split())}
        assert colors_seen(optimised, *model, *camera) == pytest.approx(shares, abs=0.02)


@pytest.mark.parametrize("row", rows("gltf/poses.tsv"))
def test_pose(program, shared, row):
    pose = [shared / "gltf" / row[0]] + (
        [] if row[1] == "-" else ["--animation-index", row[1], "--animation-time", row[2]]
    )
    info, bounds = program.info(*pose), numbers(row[4])
    assert info["triangles"] == int(row[3]) and info["area"] == pytest.approx(float(row[5]), rel=0.01)
    assert flat(info["bounds"]) == pytest.approx(bounds, abs=0.005 * np.linalg.norm(bounds[3:] - bounds[:3]))
    tiled, scanline = (
        program.draw(*pose, "--renderer", r, "--samples=1", "--resolution=160,120") for r in ("tiled", "scanline")
    )
    assert (abs(tiled - scanline).max(2) <= 4).mean() >= 0.999 and tiled.std((0, 1)).max() > 2


def test_every_khronos_model_opens(program, shared):
    models = sorted(shared.glob("gltf/**/*.gl[bt]*"))
    refused = [path for path in models if path.stem in ("Compatibility_04", "Compatibility_05")]
    lines = program.run("--info", *(path for path in models if path not in refused)).stdout.splitlines()
    assert len(lines) > 100 and all(sum(map(json.loads(line).get, ("triangles", "lines", "points"))) for line in lines)
    assert program.info(shared / "gltf/samples/draco-grid.glb")["triangles"] == 135200
    for path in refused:
        program.run("--info", path, status=1)


@pytest.mark.parametrize(
    "name, file",
    [
        ("dog", "dog.npy"),
        ("cat", "cat.npy"),
        ("can", "can.npy"),
        ("can-textured", "can.npy"),
        ("cat-textured", "cat.npy"),
        ("fish", "fish.npy"),
        ("raccoon", "raccoon.mat"),
        ("dog", ""),
    ],
)
def test_course_arrays(program, shared, name, file):
    course = shared / "course"
    rules = "--visibility painter --clip drop --crease-angle 180 --light-at centroid --samples 1"
    rules += " --tint ambient,diffuse,specular"
    words = (
        [course / f"{name}.trifill", "--model", course / "arrays" / file]
        if file
        else [course / "arrays/dog.npy", *rules.split()]
    )
    ours, expected = program.draw(*words), load(course / f"expected/{name}.png")
    assert (abs(ours - expected).max(2)[(expected != 255).any(2) | (ours != 255).any(2)] <= 2).mean() >= 0.99


def errors_against_khronos(program, shared, row, background):
    """For each pixel, the mean difference from the stored picture; NaN unless it is opaque in both."""
    theirs = np.array(Image.open(shared / f"gltf/pictures/{row[0]}.webp").convert("RGBA")).astype(int)
    ours = program.draw(
        next(shared.glob(f"gltf/samples/{row[0]}/*.gl[bt]*")),
        *f"--camera-position={row[1]} --camera-focal-point={row[2]} --camera-view-angle=45 --tone-mapping=aces".split(),
        f"--hdri-file={shared}/gltf/lightroom_14b.hdr",
        "--ambient-occlusion=false",
        f"--resolution={theirs.shape[1]},{theirs.shape[0]}",
        background,
    )
    opaque = (theirs[..., 3] == 255) & (ours[..., 3:] == 255).all(2)
    assert opaque.sum() > 0.9 * (theirs[..., 3] == 255).sum()
    return np.where(opaque, abs(ours[..., :3] - theirs[..., :3]).mean(2), np.nan)


@pytest.mark.parametrize("row", rows("gltf/pictures.tsv"))
def test_as_close_to_the_sample_viewer_as_filament(optimised, shared, row):
    background = "--hdri-skybox" if row[0] == "MetalRoughSpheresNoTextures" else "--no-background"
    assert np.nanmean(errors_against_khronos(optimised, shared, row, background)) <= float(row[4])


@pytest.mark.parametrize("row", rows("gltf/pictures-extensions.tsv"))
def test_an_extension_shows_where_it_matters(optimised, shared, row):
    errors = errors_against_khronos(optimised, shared, row, row[9])
    mask = np.array(Image.open(shared / f"gltf/pictures/{row[0]}.mask.png").convert("L")) > 127
    assert np.nanmean(errors) <= float(row[4]) and np.nanmean(errors[mask]) <= float(row[7])
