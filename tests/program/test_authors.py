"""Files as their authors' own programs show them: CAD, slicers, and the textures of games."""

import io
import json
import struct

import numpy as np
import pytest
from PIL import Image

import models
import writers
from models import CORNERS, CUBE_CORNERS, CUBE_FACES, HALVES, MAPPED

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)

# A cylinder of radius 1 and height 3, in inches.
CYLINDER = """ISO-10303-21;
HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'mechanical');#3=PRODUCT('pin','pin','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('design','',#4,#5);#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#9);#9=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#20),#10);
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#11,#15))REPRESENTATION_CONTEXT('',''));
#11=(CONVERSION_BASED_UNIT('INCH',#12)LENGTH_UNIT()NAMED_UNIT(#14));
#12=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#13);#13=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#14=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);#15=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#20=MANIFOLD_SOLID_BREP('',#21);#21=CLOSED_SHELL('',(#22,#23,#24));
#22=ADVANCED_FACE('',(#50,#51),#30,.T.);#23=ADVANCED_FACE('',(#52),#31,.F.);#24=ADVANCED_FACE('',(#53),#32,.T.);
#30=CYLINDRICAL_SURFACE('',#33,1.);#31=PLANE('',#33);#32=PLANE('',#34);
#33=AXIS2_PLACEMENT_3D('',#35,#37,#38);#34=AXIS2_PLACEMENT_3D('',#36,#37,#38);
#35=CARTESIAN_POINT('',(0.,0.,0.));#36=CARTESIAN_POINT('',(0.,0.,3.));
#37=DIRECTION('',(0.,0.,1.));#38=DIRECTION('',(1.,0.,0.));
#40=EDGE_CURVE('',#42,#42,#46,.T.);#41=EDGE_CURVE('',#43,#43,#47,.T.);#42=VERTEX_POINT('',#44);#43=VERTEX_POINT('',#45);
#44=CARTESIAN_POINT('',(1.,0.,0.));#45=CARTESIAN_POINT('',(1.,0.,3.));#46=CIRCLE('',#33,1.);#47=CIRCLE('',#34,1.);
#50=FACE_BOUND('',#54,.T.);#51=FACE_BOUND('',#55,.F.);#52=FACE_BOUND('',#54,.F.);#53=FACE_BOUND('',#55,.T.);
#54=EDGE_LOOP('',(#56));#55=EDGE_LOOP('',(#57));#56=ORIENTED_EDGE('',*,*,#40,.T.);#57=ORIENTED_EDGE('',*,*,#41,.T.);
ENDSEC;
END-ISO-10303-21;
"""


def test_a_step_solid_is_round_watertight_and_in_millimetres(program):
    info = program.info(program.write({"pin.stp": CYLINDER}))
    assert (info["format"], info["unit"], info["parts"], info["warnings"]) == ("step", "mm", 1, [])
    assert info["volume"] == pytest.approx(3 * np.pi * 25.4**3, rel=0.004)
    view = ["--camera-position=0,-200,38", "--camera-focal-point=0,0,38", "--camera-orthographic"]
    probe = json.loads(program.run("pin.stp", *view, "--probe=750,400").stdout)
    assert probe["part"] == "pin"
    assert probe["normal"] == pytest.approx([*np.divide(probe["position"][:2], 25.4), 0], abs=0.003)


@pytest.mark.parametrize(
    "name, text, words",
    [
        ("m.step", CYLINDER[:900], "cut off"),
        ("m.step", CYLINDER.replace("#8=SHAPE", "#8=((SHAPE").replace("#20=", "20="), "m.step"),
        ("m.igs", " " * 72 + "S      1\n", "cut off"),
    ],
)
def test_a_broken_cad_file_gets_a_message(program, name, text, words):
    assert words in program.run(program.write({name: text}), "--info", status=1).message


def test_step_files_neither_fail_a_batch_nor_take_its_names(program):
    triangle = models.stl_text(CORNERS, HALVES)
    program.write({"d/a.stl": triangle, "d/a.step": CYLINDER, "d/b.step": CYLINDER, "d/b.stp": CYLINDER})
    program.write({"d/c.stp": "?"})
    lines = program.run("d", "--info", "--output={model}.png").stdout.splitlines()
    assert [json.loads(line)["file"] for line in lines] == ["d/a.stl", "d/b.step"]


def project(paint="", mesh=(CORNERS, HALVES), build='<item objectid="2"/>', objects="", settings=""):
    objects += '<object id="2"><components><component objectid="1"/></components></object>'
    settings += '<object id="2"><metadata key="extruder" value="2"/></object>'
    files = {
        "Metadata/Slic3r_PE.config": '; extruder_colour = "";#00FF00;""\n; filament_colour = #FF0000;#111111;#0000FF\n',
        "Metadata/model_settings.config": f"<config>{settings}</config>",
    }
    return writers.threemf(f'<object id="1">{writers.threemf_mesh(*mesh, paint)}</object>{objects}', build, **files)


def test_paint_wins_over_the_objects_filament(program):
    # From the last digit: halve the side opposite corner 0; the first half in filament 3, and the second unpainted.
    picture = program.front(program.write({"m.3mf": project(' paint_color="00C1"', (CORNERS, HALVES[:1]))}), "--unlit")
    assert (tuple(picture[45, 70]), tuple(picture[70, 60])) == (BLUE, GREEN)


def test_a_painted_solid_stays_watertight(program):
    halves = [(f[0], f[i], f[i + 1]) for f in CUBE_FACES for i in (1, 2)]
    info = program.info(program.write({"m.3mf": project(' paint_color="4848413"', (CUBE_CORNERS, halves))}))
    assert (info["area"], info["volume"], info["warnings"]) == (pytest.approx(24), pytest.approx(8), [])


def test_copies_have_their_own_filaments_and_plates(program):
    other = '<object id="3"><components><component objectid="1"/></components></object>'
    settings = '<object id="3"><part id="1"><metadata key="extruder" value="3"/></part></object><plate>'
    settings += '<metadata key="plater_id" value="2"/><model_instance><metadata key="object_id" value="3"/>'
    settings += '<metadata key="instance_id" value="0"/></model_instance></plate>'
    build = '<item objectid="2"/><item objectid="3" transform="1 0 0 0 1 0 0 0 1 0 0 -1"/>'
    program.write({"m.3mf": project(build=build, objects=other, settings=settings)})
    assert tuple(program.front("m.3mf", "--unlit")[50, 50]) == GREEN
    assert tuple(program.front("m.3mf", "--unlit", "--only=plate 2")[50, 50]) == BLUE


def test_a_sliced_3mf_says_what_it_is(program):
    program.write({"m.gcode.3mf": writers.threemf("", "", **{"Metadata/plate_1.gcode": "G1 X0"})})
    assert "sliced G-code" in program.run("m.gcode.3mf", "--info", status=1).message


BLOCK_SIZES = {"DXT1": 8, "DXT3": 16, "DXT5": 16}


def dds(code):
    header = struct.pack("<4s7I44x2I4s40x", b"DDS ", 124, 0x81007, 10, 10, 0, 0, 1, 32, 4, code.encode())
    return header + np.random.default_rng(1).bytes(9 * BLOCK_SIZES[code])


@pytest.mark.parametrize("code", BLOCK_SIZES)
def test_dds_blocks_decode_as_pillow_does(program, code):
    program.write({"m.obj": MAPPED, "t.dds": dds(code), "t.png": models.encode(Image.open(io.BytesIO(dds(code))))})
    ours, theirs = (program.front("m.obj", "--unlit", "--filter=nearest", f"--texture=t.{e}") for e in ("dds", "png"))
    assert ours.any() and abs(ours - theirs).max() <= 2


def test_a_bump_map_of_heights_is_not_taken_for_normals(program):
    files = {"m.obj": MAPPED, "m.mtl": "newmtl paint\nmap_Bump t.png\n", "t.png": models.image((90, 90, 90))}
    info = program.info(program.write(files))
    assert info["textures"] == 0 and "heights" in info["warnings"][0]


def test_a_robots_textures_are_found_beside_its_meshes(program):
    files = {"meshes/m.obj": MAPPED, "meshes/m.mtl": "newmtl paint\nmap_Kd t.png\n"}
    assert program.info(program.write({**files, "materials/textures/t.png": models.image()}))["textures"] == 1


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
def test_a_gltf_with_no_normals_is_flat_unless_a_crease_angle_is_given(program, renderer):
    roof = [(-1, -1, 0), (0, -1, 0.2), (0, 1, 0.2), (1, 1, 0)]
    program.write({"m.glb": writers.glb(roof, [(0, 1, 2), (1, 3, 2)])})
    lit = ["m.glb", f"--renderer={renderer}", "--color=1,1,1", "--material=0,1,0,1", "--light=1e6,0,1e6:1,1,1"]
    flat = 255 * np.dot([-0.2, 0, 1], [1, 0, 1]) / np.sqrt(1.04 * 2)
    assert program.front(*lit)[60, 48, 0] == pytest.approx(flat, abs=1)
    assert program.front(*lit, "--crease-angle=60")[60, 48, 0] > flat + 10


def test_strays_are_left_out_of_the_framing_with_a_warning(program):
    ball = "".join("%f %f %f\n" % tuple(p) for p in np.random.default_rng(1).random((3000, 3)))
    program.write({"clean.xyz": ball, "strays.xyz": ball + "900 0 0\n0 -700 5\n"})
    clean, strays = (program.draw(f"{name}.xyz", "--no-background")[..., 3] for name in ("clean", "strays"))
    assert np.ptp(strays.nonzero()[0]) == pytest.approx(np.ptp(clean.nonzero()[0]), abs=2)
    assert "2 stray points" in program.info("strays.xyz")["warnings"][0]
