"""A virtual X server, and the viewer's real window on it."""

import contextlib
import os
import subprocess
import time

import numpy as np
from Xlib import X, Xatom, display
from Xlib.protocol import event

SCREEN = (1100, 800)
PATIENCE_SECONDS = 60


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


@contextlib.contextmanager
def x_server():
    """Gives the environment for its clients."""
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "{}x{}x24".format(*SCREEN), "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield {**os.environ, "DISPLAY": ":" + server.stdout.readline().decode().strip()}
        finally:
            server.terminate()


class Window:
    def __init__(self, program, environment, arguments, through=()):
        self.program, self.environment = program, environment
        self.log = program.folder / "messages.txt"
        self.log.write_text("")
        with open(self.log, "a") as log:
            self.process = subprocess.Popen(
                [*through, program.path, *map(str, arguments)], cwd=program.folder, env=environment, stderr=log
            )
        self.display = display.Display(environment["DISPLAY"])

    def find(self):
        self.id = int(
            wait_for(lambda: self.do("search", "--onlyvisible", "--name", " - trifill$"), "a window").split()[0]
        )
        self.handle = self.display.create_resource_object("window", self.id)
        self.do("windowfocus", "--sync", self.id)
        self.point(2, 2)

    def do(self, *words):
        assert self.process.poll() is None, self.log.read_text()
        return subprocess.run(
            ["xdotool", *map(str, words)], env=self.environment, capture_output=True, text=True
        ).stdout

    def title(self):
        return self.do("getwindowname", self.id).strip()

    def point(self, x, y):
        self.do("mousemove", "--window", self.id, x, y)

    def drag(self, button, dx, dy):
        self.point(200, 150)
        self.do("mousedown", button, "mousemove_relative", "--", dx, dy, "mouseup", button)

    def pixels(self):
        size = self.handle.get_geometry()
        data = self.handle.get_image(0, 0, size.width, size.height, X.ZPixmap, 0xFFFFFFFF).data
        data = data.encode() if isinstance(data, str) else data
        return np.frombuffer(data, np.uint8).reshape(size.height, size.width, 4)[..., 2::-1].astype(int)

    def shows(self, picture):
        """Waits for the picture, between the toolbar and the strip where notices are."""
        wait_for(lambda: np.array_equal(self.pixels()[36:-50], picture[36:-50]), "the expected picture")

    def screenshot(self):
        """Returns the new file. Since keys are handled in order, this also waits for all before it."""
        before = set(self.program.folder.glob("*_*.png"))
        self.do("key", "F12")
        return wait_for(
            lambda: [p for p in set(self.program.folder.glob("*_*.png")) - before if p.stat().st_size], "F12"
        )[0]

    def says(self, text):
        wait_for(lambda: text in self.log.read_text(), text)

    def drop(self, path):
        """Plays a file manager's part in the XDND protocol."""
        atom = self.display.intern_atom
        source = self.display.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        for name, words in [
            ("XdndEnter", [5 << 24, atom("text/uri-list"), 0, 0]),
            ("XdndPosition", [0, 0, 0, atom("XdndActionCopy")]),
            ("XdndDrop", [0, 0, 0, 0]),
        ]:
            self.handle.send_event(
                event.ClientMessage(window=self.handle, client_type=atom(name), data=(32, [source.id, *words]))
            )
        self.display.flush()
        while (
            asked := wait_for(self.display.pending_events, "the drop") and self.display.next_event()
        ).type != X.SelectionRequest:
            pass
        asked.requestor.change_property(
            asked.property, asked.target or Xatom.STRING, 8, path.as_uri().encode() + b"\r\n"
        )
        asked.requestor.send_event(
            event.SelectionNotify(
                time=asked.time,
                requestor=asked.requestor,
                selection=asked.selection,
                target=asked.target,
                property=asked.property,
            )
        )
        self.display.flush()

    def quit(self, key="Escape"):
        self.do("key", key)
        assert self.process.wait(PATIENCE_SECONDS) == 0, self.log.read_text()
