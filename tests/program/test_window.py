"""The real window under Xvfb, driven by xdotool. What it shows is compared with what --output draws."""

import os
import random
import re
import select
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import models
from desktop import SCREEN, Window, wait_for, x_server
from models import CUBE_CORNERS, CUBE_FACES, SQUARE, obj

SIZE = "--resolution=400,300"
CUBE = obj(CUBE_CORNERS, CUBE_FACES)
# What the default look keeps when a key sets the light.
LOOK = ["--look=studio"]
BACKDROP = "--background-color=0.48,0.505,0.55 --background-top=0.27,0.3,0.355 --ground-shadow"
# 50 pixels to a unit on the square.
FRONT = [SIZE, "--camera-position=0,0,5", "--camera-focal-point=0,0,0", "--camera-plane=5,8,6"]


@pytest.fixture
def screen():
    with x_server() as environment:
        yield environment


@pytest.fixture
def start(screen):
    """Each window must also quit cleanly, which under the sanitizers means with no leak."""
    windows = []

    def start_window(program, *arguments):
        windows.append(Window(program, screen, arguments))
        windows[-1].find()
        return windows[-1]

    yield start_window
    for window in windows:
        try:
            if window.process.returncode is None:
                window.quit()
        finally:
            window.process.kill()
            window.display.close()


def camera(window):
    scene = Image.open(window.screenshot()).text["trifill"]
    return [
        np.array(re.search(f"camera-{name} = (.*)", scene)[1].split(","), float) for name in ("position", "focal-point")
    ]


def test_each_key_does_what_its_option_does(program, start):
    window = start(program, SIZE)
    assert window.title() == "knot.obj - trifill"
    first = program.draw(SIZE)
    window.shows(first)
    for key, options, undo in [
        ("f", "--shading=flat", "p"),
        ("g", "--shading=gouraud", "p"),
        ("1", "--lights-off=1", "1"),
        ("2", "--lights-off=2", "2"),
        ("3", "--lights-off=3", "3"),
        ("a", "--terms=diffuse,specular", "a"),
        ("d", "--terms=ambient,specular", "d"),
        ("s", "--terms=ambient,diffuse", "s"),
        ("y", "--shading=pbr", "p"),
        ("k", "--ambient-occlusion=false", "k"),
        ("j", "--shadows", "j"),
        ("u", "--unlit", "u"),
        ("t", "--filter=vertex", "t t t t t"),
        ("z", "--visibility=painter", "z"),
        ("shift+t", "--interpolation=affine", "shift+t"),
        ("n", f"--show=depth {BACKDROP}", "n n n n n n"),
        ("e", "--edges", "e"),
        ("x", "--grid --axis", "x"),
    ]:
        expected = program.draw(SIZE, *LOOK, *options.split())
        assert (expected != first)[:-50].any(), options
        window.do("key", *key.split())
        window.shows(expected)
        window.do("key", *undo.split())
    window.do("key", "Tab")
    window.shows(program.draw(SIZE, "--sheet=shading"))
    window.do("key", "Tab", "b", "r", "o")
    scene = Image.open(window.screenshot()).text["trifill"]
    assert all(line in scene for line in ("cull = back", "renderer = scanline", "camera-orthographic = true"))


def test_the_users_defaults_are_for_the_window_alone(program, screen, start):
    program.write({"trifill/defaults.trifill": "edges = true\nshading = round\ngrid = true\nshading = flat\n"})
    screen["XDG_CONFIG_HOME"] = str(program.folder)
    window = start(program, SIZE, "--grid=false")
    window.says("defaults.trifill:2: shading")
    window.shows(program.draw(SIZE, *LOOK, "--edges", "--shading=flat"))
    program.run(SIZE, "--output=alone.png", env=screen)
    assert (program.load("alone.png") == program.draw(SIZE)).all()


def test_all_eight_lights(program, start):
    lights = [f"--light={x},2,9:0.12,0.12,0.12" for x in range(8)]
    window = start(program, SIZE, *lights)
    window.do("key", *"45678")
    window.shows(program.draw(SIZE, *lights[:3]))


def test_orbit_pan_zoom_and_back(program, start):
    window = start(program, program.write({"m.obj": SQUARE}), *FRONT)
    window.drag(1, -60, 30)
    eye, target = camera(window)
    assert eye[0] > 1 and eye[1] > 1 and np.linalg.norm(eye) == pytest.approx(5) and not target.any()
    window.shows(program.draw("m_1.png"))

    for keys, button in [("", 2), ("keydown shift", 1)]:
        window.do("key", "Return", *keys.split())
        window.drag(button, 50, 25)
        window.do("keyup", "shift")
        assert np.array(camera(window)) == pytest.approx(np.array([(-1, 0.5, 5), (-1, 0.5, 0)]))

    window.do("key", "Return")
    window.drag(3, 0, -50)
    assert 1 < camera(window)[0][2] < 4

    # The line from the eye to the point under the pointer must stay.
    window.do("key", "Return")
    window.point(240, 125)
    window.do("click", "--repeat", 3, "--delay", 20, 4)
    eye = camera(window)[0]
    assert eye[2] < 4 and eye[:2] / (1 - eye[2] / 5) == pytest.approx((0.81, 0.49), abs=0.01)

    window.do("key", "Return")
    window.shows(program.draw("m.obj", *FRONT))


def test_double_click_and_measuring(program, start):
    window = start(program, program.write({"m.obj": SQUARE}), *FRONT)
    window.do("key", "m")
    for x, y in [(160, 120), (220, 200)]:
        window.point(x, y - 10)
        window.do("click", 1)
    window.says("Distance ")
    assert float(window.log.read_text().split("Distance ")[1].split()[0]) == pytest.approx(2, abs=1e-4)
    window.do("key", "m")
    window.point(240, 125)
    window.do("click", "--repeat", 2, "--delay", 60, 1)
    assert camera(window)[1] == pytest.approx((0.81, 0.49, 0), abs=1e-4)


def test_standard_views_and_spin(program, start):
    window = start(program, program.write({"m.obj": CUBE}), SIZE)
    for direction in [(0, 0, 1), (1, 0, 0), (0, 0, -1), (-1, 0, 0), (0, 1, 0), (0, -1, 0)]:
        window.do("key", "v")
        eye = camera(window)[0]
        assert eye / np.linalg.norm(eye) == pytest.approx(direction, abs=1e-9)
    window.do("key", "Return")
    first = camera(window)[0]
    window.do("key", "space")
    wait_for(lambda: np.linalg.norm(camera(window)[0] - first) > 1, "the model to spin")
    window.do("key", "space")
    assert (camera(window)[0] == camera(window)[0]).all() and camera(window)[0][1] == pytest.approx(first[1])


def test_overlays_keep_to_the_edges_and_out_of_screenshots(program, start):
    window = start(program, program.write({"m.obj": CUBE, "m_1.png": "mine"}), SIZE)
    window.do("windowmove", window.id, 0, 0, "windowsize", "--sync", window.id, 901, 602)
    plain = program.draw("m.obj", "--resolution=901,602")
    window.do("key", "ctrl+t")
    for key, corner in [("h", np.s_[:598, :900]), ("i", np.s_[:300, 550:]), ("4", np.s_[550:, 300:600])]:
        wait_for(lambda: np.array_equal(window.pixels(), plain), "the picture alone")
        window.do("key", key)
        changed = wait_for(lambda: [c for c in [(window.pixels() != plain).any(2)] if c[corner].mean() > 0.1], key)[0]
        assert changed.sum() == changed[corner].sum()
        window.do("key", key)
    window.do("key", "h", "i")
    assert window.screenshot().name == "m_2.png" and (program.load("m_2.png") == plain).all()
    assert (program.folder / "m_1.png").read_text() == "mine"
    window.quit("q")


def test_full_screen(program, screen, start):
    command = ["openbox", "--startup", "echo ready"]
    with subprocess.Popen(command, env=screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as manager:
        try:
            assert b"ready\n" in iter(manager.stdout.readline, b"")
            window = start(program, SIZE)
            window.do("key", "F11")
            wait_for(lambda: window.handle.get_geometry().width == SCREEN[0], "full screen")
            window.shows(program.draw("--resolution={},{}".format(*SCREEN)))
            window.quit()
        finally:
            manager.kill()


def test_a_forwarded_display(program, start):
    """The X server takes a client named ssh for a remote one, and refuses it shared memory."""
    (program.folder / "ssh").symlink_to(program.path)
    program.path = program.folder / "ssh"
    window = start(program, SIZE)
    window.do("windowsize", window.id, 300, 200)
    window.shows(program.draw("--resolution=300,200"))


def test_keys_on_a_greek_layout(program, screen, start):
    subprocess.run(["setxkbmap", "gr"], env=screen, check=True)
    window = start(program, SIZE)
    window.do("key", 41)  # the place of F
    window.shows(program.draw(SIZE, *LOOK, "--shading=flat"))


def test_keys_on_dvorak_follow_the_letters(program, screen, start):
    subprocess.run(["setxkbmap", "us", "dvorak"], env=screen, check=True)
    window = start(program, SIZE)
    window.do("key", 24, 25, 26, 29)  # the places of Q, W, E and Y, which are ' , . and F
    window.shows(program.draw(SIZE, *LOOK, "--shading=flat"))


def test_the_wheel_goes_through_a_wall_but_not_out_of_the_model(program, start):
    window = start(program, program.write({"m.obj": CUBE}), *FRONT)
    window.point(200, 150)
    window.do("click", "--repeat", 50, "--delay", 1, 4)
    assert -1 < camera(window)[0][2] < 0.9
    window.do("click", "--repeat", 100, "--delay", 1, 4)
    assert -1 < camera(window)[0][2] < -0.9


@pytest.mark.parametrize("button", [4, 5])
def test_the_wheel_cannot_lose_the_model(program, start, button):
    window = start(program, program.write({"m.obj": CUBE}), SIZE, "--background-color=0,0,0")
    window.point(10, 10)
    window.do("click", "--repeat", 80, "--delay", 1, button)
    assert program.load(window.screenshot()).any(2).sum() > 30


def test_a_desktop_that_the_user_did_not_name_is_left_alone(program):
    with socket.socket(socket.AF_UNIX) as desktop, tempfile.TemporaryDirectory() as folder:
        desktop.bind(f"{folder}/wayland-0")
        desktop.listen()
        process = subprocess.Popen([program.path], env={**os.environ, "XDG_RUNTIME_DIR": folder})
        wait_for(lambda: process.poll() is not None or select.select([desktop], [], [], 0)[0], "an end")
        process.kill()
        assert process.wait() == 2 and not select.select([desktop], [], [], 0)[0]


def test_the_console_is_left_alone_unless_the_user_is_at_it(optimised):
    command = ["strace", "-f", "-e", "trace=%file", optimised.path]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 2 and "/dev/dri" not in done.stderr


def test_stepping_through_a_folder_and_dropping(program, start):
    program.write({"m9.obj": SQUARE, "m10.obj": CUBE, "m11.obj": "", "other/a b.obj": CUBE})
    window = start(program, "m9.obj", SIZE)
    window.do("key", "Right")
    wait_for(lambda: window.title().startswith("m10.obj"), "the next model")
    window.do("key", "Right")
    window.says("m11.obj: the file is empty")
    wait_for(lambda: window.title() == "m11.obj (cannot be opened) - trifill", "the broken file's name")
    window.shows(program.draw("m10.obj", SIZE))
    window.do("key", "Left", "Left")
    window.shows(program.draw("m9.obj", SIZE))
    window.drop(program.folder / "other/a b.obj")
    wait_for(lambda: window.title().startswith("a b.obj"), "the dropped model")


def test_reload_and_watch_keep_the_camera_and_the_last_good_model(program, start):
    window = start(program, program.write({"m.obj": models.PAINTED, "m.mtl": models.PAINT}), "--watch", SIZE)
    window.drag(1, 20, 10)
    shot = window.screenshot()
    program.write({"m.mtl": "newmtl paint\nKd 1 0 0\n"})
    window.shows(program.draw(shot))
    program.write({"m.obj": CUBE})
    good = program.draw(shot)
    window.shows(good)
    for content, message in [(CUBE[: CUBE.index("f")], "half written"), ("", "empty"), (None, "No such file")]:
        program.write({"m.obj": content}) if content is not None else (program.folder / "m.obj").unlink()
        window.says(message)
        assert (program.load(window.screenshot()) == good).all()
    program.write({"m.obj": SQUARE})
    window.shows(program.draw(shot))


def test_the_window_lives_while_a_model_loads(program, start):
    os.mkfifo(program.folder / "slow.obj")
    window = start(program, program.write({"m.obj": CUBE}), "slow.obj", SIZE)
    window.do("key", "Right", "f", "e")
    window.shows(program.draw("m.obj", SIZE, *LOOK, "--shading=flat", "--edges"))
    wait_for(lambda: window.pixels()[-2, 2].tolist() == [255, 200, 98], "the progress bar")
    program.write({"slow.obj": SQUARE})
    wait_for(lambda: window.title().startswith("slow.obj"), "the model")


def test_a_file_that_changes_while_it_loads(program, start):
    whole = models.stl_binary(*models.torus(200, 100))
    window = start(program, program.write({"m.stl": whole}), "--watch", SIZE)
    chance = random.Random(1)
    for _ in range(60):
        program.write({"m.stl": whole})
        window.do("key", "--delay", 0, "Up")
        time.sleep(chance.random() / 100)
        os.truncate(program.folder / "m.stl", chance.randrange(len(whole)))
        if chance.random() < 0.3:
            (program.folder / "m.stl").unlink()
    shot = window.screenshot()
    program.write({"m.stl": CUBE})
    window.shows(program.draw(shot))


def status(window, field):
    return int(re.search(rf"^{field}:\s*(\d+)", Path(f"/proc/{window.process.pid}/status").read_text(), re.M)[1])


@pytest.mark.slow
def test_a_thousand_reloads_and_resizes_leak_nothing(program, start):
    window = start(program, program.write({"m.obj": "mtllib gone.mtl\n" + CUBE}), SIZE, "--samples=1")
    descriptors, memory = [], []
    for round_ in range(1, 1001):
        window.do("windowsize", window.id, 200 + round_ % 50, 150 + round_ % 20, "key", "--delay", 0, "Up")
        wait_for(lambda: window.log.read_text().count("gone.mtl") > round_, "the reload")
        if round_ in (100, 1000):
            descriptors.append(len(os.listdir(f"/proc/{window.process.pid}/fd")))
            memory.append(status(window, "VmRSS"))
    assert descriptors[0] == descriptors[1]
    # AddressSanitizer holds freed memory back, and looks for leaks itself at the end.
    assert program.build.name == "sanitized" or memory[1] - memory[0] < 3000


def test_a_still_view_sleeps_and_loads_no_opengl(optimised, start):
    window = start(optimised, SIZE)
    still = optimised.draw(SIZE)
    window.do("key", "ctrl+t")
    wait_for(lambda: np.array_equal(window.pixels(), still), "the hint to go")
    before = status(window, "voluntary_ctxt_switches") + status(window, "nonvoluntary_ctxt_switches")
    time.sleep(1)
    assert status(window, "voluntary_ctxt_switches") + status(window, "nonvoluntary_ctxt_switches") - before <= 2
    assert not re.search("libGL|libEGL|_dri", Path(f"/proc/{window.process.pid}/maps").read_text())


def test_no_race_between_window_and_loader(threaded, screen, start):
    screen["TSAN_OPTIONS"] += ":report_mutex_bugs=0:detect_deadlocks=0"  # in SDL's and D-Bus's own locks
    window = start(threaded, SIZE, "--threads=3")
    window.do("key", "space", "Right", "Right", "x", "Up", "Left")
    assert window.screenshot().exists()


def test_a_broken_first_model_ends_with_its_message(program, screen):
    assert "m.obj: the file is empty" in program.run(program.write({"m.obj": ""}), status=1, env=screen).message
