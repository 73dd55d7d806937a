"""3MF, OFF, point clouds, arrays and archives: what they hold, and their limits."""

import gzip
import os
import pickle
import resource
import subprocess

import numpy as np
import pytest
import scipy.io

import models
import writers
from models import CORNERS, HALVES, ORANGE
from writers import CLOUDS, MESHES, saved, threemf, threemf_mesh, zipped

SQUARE = threemf_mesh(CORNERS, HALVES)
GRID = np.array([(x / 20, y / 20, 0) for x in range(-20, 21) for y in range(-20, 21)])
ALL_ORANGE = np.tile(ORANGE, (len(GRID), 1))


@pytest.mark.parametrize("name", MESHES)
def test_every_format_gives_the_same_mesh(program, name):
    vertices, faces = models.torus(30, 12)
    program.write({name: MESHES[name](vertices, faces), "m.obj": models.obj(vertices, faces)})
    ours, theirs = program.info(name), program.info("m.obj")
    assert ours["watertight"] and not ours["warnings"]
    assert [ours[k] for k in ("triangles", "area", "volume")] == pytest.approx([720, theirs["area"], theirs["volume"]])


@pytest.mark.parametrize("name", CLOUDS)
def test_every_format_gives_the_same_cloud(program, name):
    info = program.info(program.write({name: CLOUDS[name](GRID, ALL_ORANGE)}))
    assert (info["points"], info["bounds"]) == (len(GRID), {"min": [-1, -1, 0], "max": [1, 1, 0]})
    assert set(map(tuple, program.front(name).reshape(-1, 3))) == {(0, 0, 0), ORANGE}


def test_map_coordinates_keep_their_detail(program):
    program.write({"near.las": writers.las(GRID, ALL_ORANGE), "far.las": writers.las(GRID, ALL_ORANGE, (5e5, 5e6, 0))})
    assert program.info("far.las")["bounds"]["min"] == [499999, 4999999, 0]
    assert (program.draw("near.las") != program.draw("far.las")).any(2).mean() < 1e-3


def test_3mf_components_units_and_colours(program):
    colors = '<m:colorgroup id="5"><m:color color="#FF6600"/></m:colorgroup>'
    pair = '<component objectid="2"/><component objectid="2" transform="2 0 0 0 2 0 0 0 2 10 0 0"/>'
    resources = f'{colors}<object id="2" name="tile" pid="5" pindex="0">{SQUARE}</object>'
    resources += f'<object id="1"><components>{pair}</components></object>'
    info = program.info(program.write({"m.3mf": threemf(resources, unit="inch")}))
    assert (info["area"], info["unit"], info["bounds"]["max"]) == (4 + 16, "in", [12, 2, 0])
    assert tuple(program.front("m.3mf", "--unlit")[50, 50]) == ORANGE


@pytest.mark.parametrize("around", ["<!-- <a/>{}-->", "<![CDATA[<a/>{}]]>", '<a xmlns="urn:other">{}</a>'])
def test_3mf_tags_that_only_look_like_triangles_are_none(program, around):
    mesh = SQUARE.replace("</triangles>", around.format('<triangle v1="0" v2="1" v3="3"/>' * 70000) + "</triangles>")
    assert program.info(program.write({"m.3mf": threemf(f'<object id="1">{mesh}</object>')}))["triangles"] == 2


def test_3mf_reads_alike_however_its_tags_are_spelt(program):
    vertices, faces = models.torus(200, 100)  # megabytes, which are unpacked in several pieces
    plain = threemf_mesh(vertices, faces)
    spellings = [plain, plain.replace('"', "'"), plain.replace('1" y', '1"\n y')]
    infos = [program.info(program.write({"m.3mf": threemf(f'<object id="1">{mesh}</object>')})) for mesh in spellings]
    assert infos[0] == infos[1] == infos[2] and infos[0]["triangles"] == len(faces)
    broken = program.write({"m.3mf": threemf(f'<object id="1">{plain.replace("</triangles>", "<<")}</object>')})
    assert f"3dmodel.model:{len(vertices) + len(faces) + 1}:" in program.run("--info", broken, status=1).message


def test_a_zip_brings_its_textures_and_unpacks_nothing(program):
    files = {
        "shop/m.obj": models.MAPPED,
        "shop/m.mtl": "newmtl paint\nmap_Kd t/a.png\n",
        "shop/t/a.png": models.image(),
    }
    assert tuple(program.front(program.write({"m.zip": zipped(files)}), "--unlit")[50, 50]) == ORANGE
    assert sorted(os.listdir(program.folder)) == ["drawn.png", "m.zip"]


def test_matlab_counts_from_1(optimised):
    optimised.write({"m.mat": saved(scipy.io.savemat, {"V": np.array(CORNERS, float), "F": np.array(HALVES) + 1.0})})
    assert optimised.info("m.mat")["area"] == 4


def test_a_pickle_is_only_data(program):
    class Trap:
        def __reduce__(self):
            return os.mkdir, ("sprung",)

    mesh = {"vertices": np.array(CORNERS), "faces": np.array(HALVES), "more": Trap()}
    assert program.info(program.write({"m.npy": saved(np.save, mesh)}))["area"] == 4
    assert not (program.folder / "sprung").exists() and b"mkdir" in pickle.dumps(Trap())


def test_a_folder_leaves_out_archives_arrays_and_a_meshs_cloud(program):
    cloud = writers.xyz(GRID, ALL_ORANGE)
    program.write({"d/m.obj": models.SQUARE, "d/m.xyz": cloud, "d/n.xyz": cloud, "d/a.zip": "", "d/b.npy": ""})
    assert [line.split(b'"')[3] for line in program.run("--info", "d").stdout.splitlines()] == [b"d/m.obj", b"d/n.xyz"]


def chain(length, components):
    links = (
        f'<object id="{i}"><components>{components.format(i + 1)}</components></object>' for i in range(length, 0, -1)
    )
    return threemf(f'<object id="{length + 1}">{SQUARE}</object>' + "".join(links))


def bomb():
    """A gigabyte and a half of spaces, in a gzip within a gzip."""
    return gzip.compress(gzip.compress(b" " * (1 << 24)) * 96)


REFUSED = {
    "laz": ("m.laz", lambda: writers.las(GRID, ALL_ORANGE, form=130), "LAZ"),
    "las-cut": ("m.las", lambda: writers.las(GRID, ALL_ORANGE)[:-30], "cut off"),
    "pcd-cut": ("m.pcd", lambda: writers.pcd(GRID, ALL_ORANGE)[:-30], "cut off"),
    "npy-cut": ("m.npy", lambda: saved(np.save, GRID)[:-30], "cut off"),
    "npz-no-mesh": ("m.npz", lambda: saved(np.savez, prices=np.ones((7, 5))), "prices"),
    "gzip-cut": ("m.obj.gz", lambda: gzip.compress(models.SQUARE.encode())[:-12], "cut off"),
    "zip-no-model": ("m.zip", lambda: zipped({"a.txt": "a"}), "no model in it"),
    "3mf-xml": ("m.3mf", lambda: threemf("\n<a>"), ":2: the XML is not valid"),
    "3mf-cycle": ("m.3mf", lambda: chain(2, '<component objectid="1"/>'), "itself"),
    "3mf-nesting": ("m.3mf", lambda: chain(1500, '<component objectid="{}"/>'), "1,000 levels"),
    "3mf-multiplying": ("m.3mf", lambda: chain(40, '<component objectid="{0}"/>' * 2), "limit"),
    "3mf-xml-nesting": ("m.3mf", lambda: threemf("<a>" * 100000 + "</a>" * 100000), "1,000 levels"),
    "json-nesting": ("m.gltf", lambda: '{"asset": {"version": "2.0"}, "extras": ' + "[" * 100000, "1,000 levels"),
    "bomb": ("m.obj.gz", bomb, "1,000 times its size"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused_by_name(program, case):
    name, content, cause = REFUSED[case]
    cap = program.build.name == "checked" and (lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
    message = program.run("--info", program.write({name: content()}), status=1, preexec_fn=cap or None).message
    assert name in message and cause in message


@pytest.mark.parametrize("flags", ["-noq", "", "-c", "-cc", "-cc -mi"])
def test_what_gltfpack_makes_of_a_model(program, flags):
    fish = program.assets / "fish.glb"
    subprocess.run(["gltfpack", "-i", fish, "-o", program.folder / "m.glb", *flags.split()], check=True)
    ours, theirs = (program.draw(name, "--animation-time=0.3", "--resolution=160,100") for name in ("m.glb", fish))
    assert abs(ours - theirs).mean() < 0.5
