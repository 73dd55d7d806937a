"""Everyday jobs with the mouse alone, in the real window and in the real kitty."""

import re
import shutil
import time

import numpy as np
import pytest
from PIL import Image

import models
from desktop import Window, wait_for, x_server

BUTTONS = "Open Add Shading Lights View Section Measure Parts Screenshot More".split()
# The hole through the part's side, as its STEP file has it, in inches.
HOLE_CENTRE, HOLE_RADIUS = np.array([-0.5595, -1.25, 0.5]), 0.19471799
PIXELS_TO_A_MM = 4
# A list or a menu starts below the toolbar.
FIRST_ROW, LINE = 53, 20


def words_along(window, y, gap):
    """The middles of the runs of light letters on dark paper, in this row."""
    band = window.pixels()[y - 3 : y + 3]
    paper = np.flatnonzero(band.max(2).min(0) < 45)
    ink = np.flatnonzero(band.max(2).max(0) > 135)
    ink = ink[(ink > paper[0]) & (ink < paper[-1])] if len(paper) else []
    return [int(run.mean()) for run in np.split(ink, np.flatnonzero(np.diff(ink) > gap) + 1) if len(run)]


def click(window, x, y):
    """Waits until the screen has answered and is at rest."""
    before = window.pixels()
    window.do("mousemove", "--window", window.id, x, y, "click", 1)
    wait_for(lambda: (window.pixels() != before).any(), "an answer to the click")
    wait_for(lambda: (window.pixels() == (time.sleep(0.4) or window.pixels())).all(), "rest")


@pytest.mark.parametrize("place", ["window", "kitty"])
def test_overlay_cut_measure_and_save(optimised, shared, place):
    shutil.copy(shared / "cad/featuretype.STEP", optimised.folder / "part.step")
    block = np.array(models.CUBE_CORNERS) * 12 + (-40, 0, 45)
    optimised.write({"block.obj": models.obj(block, models.CUBE_FACES)})
    x, _, z = HOLE_CENTRE * 25.4
    arguments = ["part.step", "--resolution=900,600", "--background-color=0.3,0.3,0.3", "--camera-orthographic"]
    arguments += [f"--camera-position={x},-300,{z}", f"--camera-focal-point={x},0,{z}", "--camera-plane=300,225,150"]
    size = ["remember_window_size=no", "initial_window_width=900", "initial_window_height=600"]
    kitty = ["kitty", "--config=NONE", *(f"-o={setting}" for setting in size), "sh", "-c"]
    kitty += ['exec "$@" --terminal 2>>messages.txt', "sh"]
    with x_server() as environment:
        window = Window(optimised, {**environment, "LC_ALL": "C.UTF-8"}, arguments, kitty if place == "kitty" else [])
        try:
            window.find()
            wait_for(lambda: len(words_along(window, 21, 13)) == len(BUTTONS), "the toolbar")
            button = dict(zip(BUTTONS, words_along(window, 21, 13)))
            click(window, button["Add"], 21)
            click(window, 40, FIRST_ROW + 3 * LINE)
            wait_for(lambda: "and 1 more" in window.title(), "the second model")
            click(window, button["Parts"], 21)
            click(window, words_along(window, FIRST_ROW + 3 * LINE, 8)[-1], FIRST_ROW + 3 * LINE)
            click(window, button["Parts"], 21)
            click(window, button["Section"], 21)
            click(window, button["Measure"], 21)
            click(window, 450 + round(HOLE_RADIUS * 25.4 * PIXELS_TO_A_MM), 300)
            window.says("Diameter")
            for menu, row in [("Shading", 0), ("Lights", 1)]:
                click(window, button[menu], 21)
                click(window, button[menu], FIRST_ROW + row * LINE)
            click(window, button["Screenshot"], 21)
            wait_for((optimised.folder / "part_1.png").exists, "the screenshot")
            Image.fromarray(window.pixels().astype("u1")).save(optimised.folder / "screen.png")
        finally:
            window.process.terminate()
            window.process.wait()
            window.display.close()
    diameter = float(re.search(r"Diameter (\S+) mm", window.log.read_text())[1])
    assert diameter == pytest.approx(2 * HOLE_RADIUS * 25.4, rel=0.005)
    scene = Image.open(optimised.folder / "part_1.png").text["trifill"].splitlines()
    assert {"model = block.obj", "part-color = block.obj:0.5", "shading = flat", "lights-off = 2"} <= set(scene)
    assert "section = +X" in scene or "section = -X" in scene
    measured = (optimised.load("part_1.png") != optimised.draw("part_1.png")).any(2)
    assert measured.sum() > 300 and measured[230:340, 380:520].sum() == measured.sum()
