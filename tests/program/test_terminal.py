"""The viewer through a pseudo-terminal. What each protocol carries is decoded, and compared with --output."""

import os
import select
import signal
import subprocess
import tty

import numpy as np
import pytest

from emulator import Screen, Terminal
from models import SQUARE

# Of 60 by 25 cells: the picture's size, and the mean error that the protocol may have.
KINDS = {
    "kitty": ("480,400", 0),
    "iterm": ("480,384", 0),
    "sixel": ("480,384", 4),
    "blocks": ("60,50", 0),
    "256": ("60,50", 12),
}
NO_KEY = "0"  # it only ends the hint


@pytest.fixture
def start():
    terminals = []

    def start_terminal(program, kind, *arguments, through=(), **options):
        terminals.append(Terminal([*through, program.path, *arguments], kind, cwd=program.folder, **options))
        return terminals[-1]

    yield start_terminal
    for terminal in terminals:
        terminal.close()


def opened(terminal):
    terminal.until(lambda: terminal.titles and terminal.frames, "the model")
    terminal.send(NO_KEY)
    return terminal


@pytest.mark.parametrize("kind", KINDS)
def test_the_terminal_is_asked_and_shows_what_output_draws(program, start, kind):
    size, error = KINDS[kind]
    terminal = opened(start(program, kind))
    terminal.shows(program.draw("--resolution", size), error)
    terminal.send("q")
    assert terminal.ends() == 0 and terminal.is_as_found()


@pytest.mark.parametrize("kind", ["kitty", "iterm", "sixel", "blocks"])
def test_a_preview_into_a_pipe(program, kind):
    arguments = ["--terminal", "--terminal-graphics", kind, "--resolution=97,50", "--output=-"]
    screen = Screen(kind, columns=97)
    screen.feed(program.run(*arguments, env={**os.environ, "COLORTERM": "truecolor"}).stdout + b"\x1b[c")
    assert len(screen.frames) == 1 and screen.modes_are_as_found()
    assert np.abs(screen.frames[0][1]() - program.draw("--resolution=97,50")).mean() <= KINDS[kind][1]


def test_a_preview_fits_the_terminal_or_the_pane(program, start):
    terminal = start(program, "kitty", "--terminal", "--output=-")
    assert terminal.ends() == 0 and terminal.is_as_found()
    assert terminal.frames[0][1]().shape == (23 * 16, 60 * 8, 3)
    pane = {**os.environ, "FZF_PREVIEW_COLUMNS": "30", "FZF_PREVIEW_LINES": "9"}
    screen = Screen("256")
    screen.feed(program.run("--terminal", "--output=-", "--no-background", env=pane).stdout)
    assert max(screen.cells) == (8, 29) and screen.cells[0, 0] == (" ", None, None)


def test_a_terminal_that_never_answers_gets_blocks(program, start):
    terminal = start(program, "mute")
    terminal.until(lambda: "▀" in terminal.lines(), "a picture")
    terminal.send("q")
    assert terminal.ends() == 0 and terminal.is_as_found()


@pytest.mark.parametrize("kind", ["kitty", "sixel"])
def test_mouse_keys_and_resizing(program, start, kind):
    terminal = opened(start(program, kind))
    terminal.mouse(0, 100, 100)
    terminal.mouse(32, 180, 140)
    terminal.mouse(0, 180, 140, "m")
    terminal.mouse(64, 200, 200)
    terminal.send("f\x1b[24~")
    terminal.until(lambda: (program.folder / "knot_1.png").exists(), "F12")
    moved = program.draw("knot_1.png")
    assert np.abs(moved - program.draw("--resolution", KINDS[kind][0], "--shading=flat")).mean() > 8
    terminal.send("\r")
    terminal.resize(40, 19)
    size = "320,304" if kind == "kitty" else "320,288"
    look = ["--shading=flat", "--look=studio"]
    terminal.shows(program.draw("--resolution", size, *look), KINDS[kind][1])


def test_blocks_have_real_text_and_send_only_what_changed(program, start):
    terminal = opened(start(program, "blocks", columns=120, rows=40))
    terminal.shows(program.draw("--resolution=120,80"))
    still = terminal.bytes
    terminal.mouse(35, 300, 300)
    terminal.run_for(0.5)
    assert terminal.bytes == still
    terminal.send("4")
    terminal.until(lambda: "There is no light 4" in terminal.lines(), "the notice")
    assert terminal.bytes - still < 300
    terminal.send("h")
    terminal.until(lambda: "Ambient occlusion" in terminal.lines() and "Quit" in terminal.lines(), "help")


@pytest.mark.parametrize(
    "how, status",
    [("q", 0), ("\x1b", 0), ("\x03", -signal.SIGINT), *((s, -s) for s in (signal.SIGTERM, signal.SIGABRT))],
)
def test_however_it_ends_the_terminal_is_as_it_was(program, start, how, status):
    terminal = opened(start(program, "kitty"))
    assert not terminal.is_as_found()
    terminal.send(" ")
    terminal.run_for(0.3)
    terminal.send(how) if isinstance(how, str) else terminal.process.send_signal(how)
    assert terminal.ends() == status and terminal.is_as_found()
    tty.setraw(terminal.slave, when=0)
    assert how == signal.SIGABRT or not select.select([terminal.slave], [], [], 0)[0], "answers reach the shell"


def test_an_error_is_shown_on_the_shells_screen(program, start):
    terminal = start(program, "blocks", program.write({"m.obj": ""}))
    assert terminal.ends() == 1 and terminal.is_as_found() and "m.obj: the file is empty" in terminal.lines()


def test_suspending_and_resuming(program, start):
    shell = ["bash", "-mc", '"$0"; echo stopped $?; read -r; fg']
    terminal = opened(start(program, "kitty", through=shell))
    terminal.send("\x1a")
    terminal.until(lambda: "stopped 148" in terminal.lines(), "the shell")
    assert terminal.is_as_found()
    terminal.frames.clear()
    terminal.send("\n")
    terminal.shows(program.draw("--resolution=480,400"))
    terminal.send("q")
    assert terminal.ends() == 0 and terminal.is_as_found()


@pytest.mark.parametrize("through", [(), ("bash", "-c", 'trap "" HUP; exec "$0"')])
def test_a_dropped_connection_ends_it(program, start, through):
    terminal = opened(start(program, "blocks", through=through))
    os.close(terminal.master)
    terminal.master = None
    assert terminal.process.wait(30) == -signal.SIGHUP


def test_text_from_files_stays_text(program, start):
    evil = "\x1b[?1000h\x9b2J"
    name = program.write({f"a{evil}.obj": f"mtllib {evil}.mtl\no b{evil}\n" + SQUARE * 50})
    terminal = opened(start(program, "blocks", name, columns=120))
    terminal.send("Hi")
    terminal.until(lambda: "b?[?1000h" in terminal.lines(), "the part's name")
    terminal.send("q")
    assert terminal.ends() == 0 and 1000 not in terminal.modes and "a?[?1000h?2J.obj" in terminal.titles[0]


def test_the_model_may_come_on_standard_input_or_be_dropped(program, start):
    with open(program.folder / program.write({"m.obj": SQUARE, "q q.obj": SQUARE})) as model:
        terminal = opened(start(program, "kitty", "--terminal", "-", stdin=model))
    terminal.shows(program.draw("m.obj", "--resolution=480,400"))
    terminal.send("\x1b[200~'q q.obj' \x1b[201~")
    terminal.until(lambda: "q q.obj" in terminal.titles[-1], "the dropped model")


def test_with_no_terminal_the_status_is_2(program):
    for arguments in ([], ["--terminal"]):
        assert "--output" in program.run(*arguments, status=2, stdin=subprocess.DEVNULL).message


@pytest.mark.parametrize("kind", ["kitty", "sixel", "blocks"])
def test_a_slow_link_gets_small_frames_and_no_queue(optimised, start, kind):
    """The rates themselves are for ./dev bench."""
    terminal = opened(start(optimised, kind, rate=625e3, delay=0.05, columns=160, rows=50))
    at_rest = None
    while at_rest != terminal.bytes or terminal.down:
        at_rest = terminal.bytes
        terminal.run_for(1)
    full, before, count = terminal.bytes, terminal.bytes, len(terminal.frames)
    terminal.drag(2)
    assert sum(len(data) for _, data in terminal.down) < 0.4 * 625e3
    assert (terminal.bytes - before) / (len(terminal.frames) - count) < min(full / 2, 62500)
    terminal.send("\x1b[24~")
    terminal.until(lambda: (optimised.folder / "knot_1.png").exists(), "F12")
    terminal.shows(optimised.draw("knot_1.png"), KINDS[kind][1])


def test_no_race_between_terminal_and_loader(threaded, start):
    terminal = opened(start(threaded, "blocks", "--threads=3"))
    terminal.send("i \x1b[C")
    terminal.until(lambda: len(terminal.titles) > 1, "the next model")
    terminal.send("q")
    assert terminal.ends() == 0, terminal.lines()
