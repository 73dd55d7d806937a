"""The studio look, and the lights, cameras and variants that a glTF brings."""

import json

import numpy as np
import pytest
from PIL import Image

import models
from models import CUBE_CORNERS, CUBE_FACES, SQUARE, obj

SMALL = "--resolution=160,100"
MATT = {"metallicFactor": 0, "baseColorFactor": [0.5, 0.5, 0.5, 1]}


def linear(levels):
    shown = np.asarray(levels) / 255
    return np.where(shown <= 0.04045, shown / 12.92, ((shown + 0.055) / 1.055) ** 2.4)


def square_with(node, **more):
    """It lies at z = 0.5."""
    model = json.loads(models.gltf(MATT, **more))
    model["materials"][0].update(doubleSided=True, extensions={"KHR_materials_specular": {"specularFactor": 0}})
    model["scenes"][0]["nodes"].append(len(model["nodes"]))
    model["nodes"].append(node)
    return model


def test_the_studio_has_a_gradient_and_a_shadow_which_a_plain_background_lacks(program):
    program.write({"m.obj": obj(CUBE_CORNERS, CUBE_FACES)})
    studio, bare = program.draw("m.obj", SMALL), program.draw("m.obj", SMALL, "--ground-shadow=false")
    assert (bare[-1, 0] > bare[0, 0] + 20).all() and (studio <= bare).all() and (bare - studio).max() > 10
    cut_out = program.draw("m.obj", SMALL, "--no-background")[..., 3]
    assert not cut_out[(bare == bare[:, :1]).all(axis=2) & (studio < bare - 9).all(axis=2)].any()
    assert np.ptp(np.flatnonzero(cut_out.any(axis=1))) > 80


def test_a_picture_records_the_look_as_its_options(program):
    picture = program.draw(SMALL)
    (program.folder / "drawn.png").rename(program.folder / "kept.png")
    scene = Image.open(program.folder / "kept.png").text["trifill"]
    assert "look =" not in scene and "ground-shadow = true" in scene and (program.draw("kept.png") == picture).all()


def test_a_spot_light_follows_its_formula(program):
    inner, outer, height, candela = 0.2, 0.45, 2, 12
    light = {"type": "spot", "intensity": candela, "spot": {"innerConeAngle": inner, "outerConeAngle": outer}}
    node = {"translation": [0, 0, 0.5 + height], "extensions": {"KHR_lights_punctual": {"light": 0}}}
    program.write({"m.gltf": json.dumps(square_with(node, extensions={"KHR_lights_punctual": {"lights": [light]}}))})
    view = ["m.gltf", "--shading=pbr", "--ambient=0,0,0", "--file-lights", "--tone-mapping=none"]
    x = (np.arange(25, 75) - 49.5) / 25 * 4.5 / 5
    distance = np.sqrt(x**2 + (0.5 / 25 * 0.9) ** 2 + height**2)
    cosine = height / distance
    cone = np.clip((cosine - np.cos(outer)) / (np.cos(inner) - np.cos(outer)), 0, 1) ** 2
    expected = 0.5 / np.pi * candela * cone * cosine / distance**2
    assert linear(program.front(*view)[50, 25:75, 0]) == pytest.approx(expected, abs=0.01)
    assert linear(program.front(*view, "--exposure=0.5")[50, 25:75, 0]) == pytest.approx(expected / 2, abs=0.01)


def test_a_camera_of_the_file(program):
    lens = {"name": "front", "type": "perspective", "perspective": {"yfov": np.pi / 2, "znear": 0.1}}
    program.write({"m.gltf": json.dumps(square_with({"translation": [0, 0, 4.5], "camera": 0}, cameras=[lens]))})
    assert program.info("m.gltf")["cameras"] == ["front"]
    alpha = program.draw("m.gltf", "--camera-index=0", "--no-background", "--resolution=80,80")[..., 3]
    assert alpha.sum() == 255 * 20 * 20 and alpha[30:50, 30:50].all()
    assert "0 (front)" in program.run("m.gltf", "--camera-index=1", "--info", status=2).message


def test_a_variant(program):
    model = json.loads(models.gltf(MATT, extensions={"KHR_materials_variants": {"variants": [{"name": "red"}]}}))
    model["materials"].append({"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}})
    mapping = {"mappings": [{"material": 1, "variants": [0]}]}
    model["meshes"][0]["primitives"][0]["extensions"] = {"KHR_materials_variants": mapping}
    assert program.info(program.write({"m.gltf": json.dumps(model)}))["variants"] == ["red"]
    assert program.front("m.gltf", "--unlit", "--cull=none", "--variant=red")[50, 50].tolist() == [255, 0, 0]
    assert "it has red" in program.run("m.gltf", "--variant=blue", "--info", status=2).message


def test_a_calibrated_camera(program):
    picture = program.front(program.write({"m.obj": SQUARE}), "--camera-intrinsics=100,50,30.5,60.5", "--unlit")
    rows, columns = np.nonzero(picture.any(axis=2))
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (11, 50, 51, 70)
    assert "focal" in program.run("--camera-intrinsics=0,1,2,3", status=2).message
