"""Physically based light, the surroundings and the default look. unit/rays.c has occlusion and shadows."""

import numpy as np
import pytest
from PIL import Image

import models
from models import SQUARE

CORNER = models.obj([*models.CORNERS, (-1, 1, 2), (-1, -1, 2)], [(0, 1, 2, 3), (0, 3, 4, 5)])


def encode(light):
    light = np.clip(light, 0, 1)
    return 255 * np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def ball(program, metallic, roughness):
    material = f"newmtl gloss\nKd 1 1 1\nPm {metallic}\nPr {roughness}\n"
    return program.write({"ball.obj": (program.assets / "ball.obj").read_text(), "ball.mtl": material})


@pytest.mark.parametrize("metallic", [0, 0.5, 1])
@pytest.mark.parametrize("roughness", [0, 0.25, 0.6, 1])
def test_the_white_furnace(program, metallic, roughness):
    white = ["--shading=pbr", "--ambient=1,1,1", "--lights-off=1,2,3", "--tone-mapping=none", "--no-background"]
    picture = program.front(ball(program, metallic, roughness), *white)
    assert picture[picture[..., 3] == 255].min() >= encode(0.97)
    # At full white, too much would be clamped unseen.
    picture = program.front("ball.obj", *white, "--ambient=0.5,0.5,0.5")
    assert picture[picture[..., 3] == 255][:, :3].max() <= encode(0.515) + 0.5


def neutral(light):
    light = light - (light.min() - 6.25 * light.min() ** 2 if light.min() < 0.08 else 0.04)
    peak = light.max()
    if peak < 0.76:
        return light
    squeezed = 1 - 0.24**2 / (peak + 0.24 - 0.76)
    fade = 1 - 1 / (0.15 * (peak - squeezed) + 1)
    return light * squeezed / peak * (1 - fade) + squeezed * fade


def aces(light):
    into = [[0.59719, 0.35458, 0.04823], [0.07600, 0.90834, 0.01566], [0.02840, 0.13383, 0.83777]]
    back = [[1.60475, -0.53108, -0.07367], [-0.10208, 1.10813, -0.00605], [-0.00327, -0.07276, 1.07602]]
    v = into @ (light / 0.6)
    return back @ ((v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.4329510) + 0.238081))


@pytest.mark.parametrize("name, curve", [("none", lambda light: light), ("neutral", neutral), ("aces", aces)])
@pytest.mark.parametrize("light", [(0.3, 0.1, 0.02), (1, 0.8, 0.5)])
def test_tone_curves(program, name, curve, light):
    gltf = models.gltf({"baseColorFactor": [0, 0, 0, 1]}).replace('"pbrM', f'"emissiveFactor": {list(light)}, "pbrM')
    picture = program.front(program.write({"m.gltf": gltf}), "--shading=pbr", "--terms=diffuse", "--tone-mapping", name)
    assert picture[50, 50] == pytest.approx(encode(curve(np.array(light))), abs=1)


@pytest.mark.parametrize("ending", ["png", "hdr"])
def test_a_mirror_and_the_sky_box_show_the_right_directions(program, ending):
    # By columns: -X, -Z, +X, +Z and -X again.
    colors = np.array([(0, 0, 1), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1)])
    panorama = np.tile(colors.repeat([32, 64, 64, 64, 32], 0), (128, 1, 1))
    Image.fromarray((255 * panorama).astype("u1")).save(program.folder / "e.png")
    rgbe = np.dstack([128 * panorama, np.full((128, 256), 129)]).astype("u1")
    program.write({"e.hdr": b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 128 +X 256\n" + rgbe.tobytes()})
    picture = program.front(ball(program, 1, 0), f"--hdri-file=e.{ending}", "--hdri-skybox", "--tone-mapping=none")
    for x, direction in [(50, 3), (2, 1), (68, 2), (31, 0)]:
        assert picture[50, x] == pytest.approx(255 * colors[direction], abs=25)


@pytest.mark.parametrize(
    "option",
    ["--shading=phong", "--light=0,0,9:1,1,1", "--ambient=1,1,1", "--terms=ambient,diffuse", "--light-at=surface"],
)
def test_setting_the_light_ends_the_default_look(program, option):
    program.write({"m.obj": CORNER})
    assert (program.front("m.obj") != program.front("m.obj", "--ambient-occlusion=false")).any()
    assert (program.front("m.obj", option) == program.front("m.obj", option, "--ambient-occlusion=false")).all()


def test_physical_materials_choose_pbr_and_the_picture_reopens(program):
    model = [program.assets / "materials.glb", "--resolution=160,100", "--shadows"]
    program.run(*model, "--output=shot.png")
    assert (program.load("shot.png") == program.draw(*model, "--shading=pbr")).all()
    assert (program.load("shot.png") == program.draw("shot.png")).all()


def test_a_shadow_falls_where_the_rays_say(program):
    # From (0, 0, 4), a tile from x = 0.25 to 0.375 at z = 2 darkens x = 0.5 to 0.75 below.
    tile = "v 0.25 -1 2\nv 0.375 -1 2\nv 0.375 1 2\nv 0.25 1 2\nf 5 6 7 8\n"
    light = ["--light=0,0,4:1,1,1", "--terms=diffuse", "--shadows", "--camera-orthographic"]
    row = program.front(program.write({"m.obj": SQUARE + tile}), *light)[50, 25:75, 0]
    assert (25 + np.flatnonzero(row < 64)).tolist() in (list(range(62, 69)), list(range(63, 69)))
