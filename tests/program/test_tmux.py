"""The viewer in a pane that has not the focus, in real tmux inside real kitty."""

import shlex
import subprocess

import numpy as np
import pytest
from PIL import ImageGrab

from desktop import SCREEN, wait_for, x_server


@pytest.mark.slow
@pytest.mark.parametrize("more", [[], ["--output=-"]], ids=["viewer", "preview"])
def test_the_picture_keeps_to_its_pane_and_nothing_reaches_the_shell(optimised, more):
    settings = "set -g allow-passthrough on\nset -g status-position top\nset -g status-style fg=white\n"
    optimised.write({"tmux.conf": settings})
    tmux = ["tmux", "-u", "-S", optimised.folder / "socket", "-f", optimised.folder / "tmux.conf"]
    size = ["remember_window_size=no", f"initial_window_width={SCREEN[0]}", f"initial_window_height={SCREEN[1]}"]

    def ask(*words):
        return subprocess.run([*tmux, *words], capture_output=True, text=True).stdout

    with x_server() as environment:

        def columns_of_picture():
            screen = np.array(ImageGrab.grab(xdisplay=environment["DISPLAY"]).convert("RGB"))
            return np.flatnonzero((screen == (255, 0, 254)).all(2).sum(0) > 50).tolist()

        command = ["kitty", "--config=NONE", *(f"-o={setting}" for setting in size), *tmux, "new", "cat"]
        with subprocess.Popen(command, env={**environment, "LC_ALL": "C.UTF-8"}, stderr=subprocess.DEVNULL) as kitty:
            try:
                wait_for(lambda: "kitty(" in ask("display", "-p", "#{client_termtype}"), "tmux")
                viewer = shlex.join([str(optimised.path), "--terminal", "--background-color=#ff00fe", *more])
                ask("split-window", "-d", "-h", viewer + "; cat")
                columns = wait_for(columns_of_picture, "the picture")
                assert columns[0] > 0.48 * SCREEN[0] and len(columns) > 0.4 * SCREEN[0]
                assert "▀" not in ask("capture-pane", "-p", "-t", "1")
                ask("send-keys", "-t", "0", "-l", "end")
                wait_for(lambda: "end" in ask("capture-pane", "-p", "-t", "0"), "the keys")
                assert ask("capture-pane", "-p", "-t", "0").strip() == "end"
            finally:
                ask("kill-server")
                kitty.terminate()
