"""Just enough of a terminal, behind a pseudo-terminal and perhaps a slow link, to see what the viewer shows."""

import base64
import codecs
import collections
import fcntl
import io
import os
import re
import select
import struct
import subprocess
import termios
import time

import numpy as np
from PIL import Image

SEQUENCE = re.compile(rb"\x1b\[([<=>?]?)([0-9;]*)([ $]?[@-~])|\x1b([P_\]])([^\x1b\a]*)(?:\x1b\\|\a)|\x1b\\|([^\x1b]+)")
CELL = (8, 16)
PATIENCE_SECONDS = 60


def decode_png(text):
    return np.array(Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB")).astype(int)


def decode_sixel(sequence):
    png = subprocess.run(["sixel2png"], input=sequence, stdout=subprocess.PIPE, check=True).stdout
    return np.array(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def color_of(numbers):
    if numbers[0] == 2:
        return tuple(numbers[1:4])
    number = numbers[1]
    cube = [(number - 16) // step % 6 for step in (36, 6, 1)]
    return (8 + 10 * (number - 232),) * 3 if number >= 232 else tuple(55 + 40 * c if c else 0 for c in cube)


class Screen:
    """`kind` is kitty, iterm, sixel, blocks, 256 (blocks of few colours) or mute. It keeps what it is sent."""

    def __init__(self, kind, columns=60, rows=25):
        self.kind, self.columns, self.rows = kind, columns, rows
        self.modes = {7: True, 25: True}
        self.cells, self.cursor, self.ink, self.paper = {}, (0, 0), None, None
        self.frames, self.kitty_ids, self.titles = [], set(), []  # a frame is its time, and how to decode it
        self.rest, self.chunks, self.is_changed, self.bytes = bytearray(), b"", False, 0
        self.last_frame_bytes = self.answered_bytes = 0
        self.decoder = codecs.getincrementaldecoder("utf-8")()

    def feed(self, data):
        """Returns its answers."""
        self.bytes += len(data)
        self.rest += data
        if len(self.rest) > len(data) + 100 and not re.search(rb"[\x1b\a]", self.rest[-len(data) - 1 :]):
            return b""  # a long picture goes on
        answers, at, whole = b"", 0, bytes(self.rest)
        while found := SEQUENCE.match(whole, at):
            at = found.end()
            if found[3]:
                numbers = [int(n or 0) for n in found[2].split(b";")]
                answers += self.control((found[1] + found[3]).decode(), numbers) or b""
            elif found[4]:
                answers += self.string(found[4], found[5], found[0]) or b""
            elif found[6]:
                self.text(self.decoder.decode(found[6]))
        self.rest = self.rest[at:]
        return b"" if self.kind == "mute" else answers

    def text(self, characters):
        for character in characters:
            row, column = self.cursor
            self.cursor = {"\n": (row + 1, 0), "\r": (row, 0)}.get(character, (row, column + 1))
            if character not in "\r\n":
                assert character.isprintable()
                self.cells[row, column] = (character, self.ink, self.paper)
                self.is_changed = True

    def control(self, name, numbers):
        if name in ("?h", "?l"):
            self.modes[numbers[0]] = name == "?h"
        elif name == "H":
            self.cursor = (max(numbers[0] - 1, 0), max(numbers[-1] - 1, 0))
        elif name == "J":
            self.cells = {}
        elif name == "m":
            self.ink = color_of(numbers[1:]) if numbers[0] == 38 else None if numbers[0] in (0, 39) else self.ink
            self.paper = color_of(numbers[1:]) if numbers[0] == 48 else None if numbers[0] in (0, 49) else self.paper
        elif name == "c":
            if self.is_changed:
                self.frames.append((time.monotonic(), self.blocks))
            self.is_changed = False
            self.last_frame_bytes, self.answered_bytes = self.bytes - self.answered_bytes, self.bytes
            return b"\x1b[?62;4;22c" if self.kind == "sixel" else b"\x1b[?62;22c"
        elif name == ">q" and self.kind == "iterm":
            return b"\x1bP>|iTerm2 3.5\x1b\\"
        elif name == "?$p" and self.kind == "kitty":
            return b"\x1b[?1016;2$y"

    def string(self, kind, body, whole):
        keys, _, payload = body.partition(b";" if kind == b"_" else b":")
        if kind == b"_" and b"a=q" in keys:
            return b"\x1b_Gi=31;OK\x1b\\" if self.kind == "kitty" else b""
        if kind == b"_":
            assert len(payload) <= 4096
            number = re.search(rb"i=(\d+)", keys)
            if number:
                (self.kitty_ids.discard if b"a=d" in keys else self.kitty_ids.add)(number[1])
            self.chunks += payload
            if b"m=0" in keys:
                self.frames.append((time.monotonic(), lambda text=self.chunks: decode_png(text)))
                self.chunks = b""
        elif body.startswith(b"1337;File="):
            self.frames.append((time.monotonic(), lambda: decode_png(payload)))
        elif kind == b"]":
            self.titles.append(body.decode())
        elif body == b"$qm":
            return b"\x1bP1$r0;48:2::1:2:3m\x1b\\" if self.kind == "blocks" else b""
        else:
            self.frames.append((time.monotonic(), lambda: decode_sixel(whole)))

    def blocks(self):
        picture = np.full((2 * self.rows, self.columns, 3), -1)
        for (row, column), (character, ink, paper) in self.cells.items():
            picture[2 * row, column] = (ink if character == "▀" else paper) or -1
            picture[2 * row + 1, column] = (ink if character == "▄" else paper) or -1
        return picture

    def lines(self):
        return "\n".join(
            "".join(self.cells.get((row, column), " ")[0] for column in range(self.columns)) for row in range(self.rows)
        )

    def modes_are_as_found(self):
        return {mode for mode, is_on in self.modes.items() if is_on} == {7, 25} and not self.kitty_ids


class Terminal(Screen):
    """Runs a command. `rate` is in bytes a second, and `delay` in seconds each way."""

    def __init__(self, command, kind, rate=None, delay=0, cwd=None, stdin=None, **size):
        super().__init__(kind, **size)
        self.master, self.slave = os.openpty()
        self.resize(self.columns, self.rows)
        self.settings = termios.tcgetattr(self.slave)
        self.rate, self.delay, self.link_free_at = rate, delay, 0
        self.down, self.up = collections.deque(), collections.deque()
        self.process = subprocess.Popen(
            list(map(str, command)),
            cwd=cwd,
            env={**{k: v for k, v in os.environ.items() if "TERM" not in k and k != "TMUX"}, "TERM": "xterm"},
            stdin=stdin or self.slave,
            stdout=self.slave,
            stderr=self.slave,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(1, termios.TIOCSCTTY, 0),
        )

    def resize(self, columns, rows):
        self.columns, self.rows = columns, rows
        size = struct.pack("4H", rows, columns, columns * CELL[0], rows * CELL[1])
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, size)

    def send(self, text):
        self.up.append((time.monotonic() + self.delay, text.encode() if isinstance(text, str) else text))

    def mouse(self, bits, x, y, final="M"):
        """`x` and `y` are in pixels."""
        unit = (1, 1) if self.modes.get(1016) else CELL
        self.send(f"\x1b[<{bits};{x // unit[0] + 1};{y // unit[1] + 1}{final}")

    def step(self):
        """The link takes all that it is given, as ssh's large buffers do."""
        if select.select([self.master], [], [], 0.001)[0]:
            data = os.read(self.master, 1 << 16)
            self.link_free_at = max(self.link_free_at, time.monotonic()) + (len(data) / self.rate if self.rate else 0)
            self.down.append((self.link_free_at + self.delay, data))
        while self.down and self.down[0][0] <= time.monotonic():
            self.send(self.feed(self.down.popleft()[1]))
        while self.up and self.up[0][0] <= time.monotonic():
            os.write(self.master, self.up.popleft()[1])

    def run_for(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, "time")

    def until(self, condition, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting for {what}\n{self.lines()}"
            self.step()

    def shows(self, picture, mean=0):
        seen = 0

        def matches():
            nonlocal seen
            if seen == len(self.frames):
                return False
            seen, shown = len(self.frames), self.frames[-1][1]()
            toolbar = 36 if len(picture) > 150 else 2
            return shown.shape == picture.shape and np.abs(shown - picture)[toolbar:].mean() <= mean

        self.until(matches, "the picture")

    def drag(self, seconds):
        """Round and round at 60 steps a second. Returns when it began and ended."""
        middle, start = (self.columns * CELL[0] // 2, self.rows * CELL[1] // 2), time.monotonic()
        self.mouse(0, *middle)
        while (turn := 4 * (time.monotonic() - start)) < 4 * seconds:
            at = middle[0] + int(200 * np.sin(turn)), middle[1] + int(80 * (1 - np.cos(turn)))
            self.mouse(32, *at)
            self.run_for(1 / 60)
        self.mouse(0, *at, "m")
        return start, time.monotonic()

    def ends(self):
        """Returns the exit status."""
        self.until(lambda: self.process.poll() is not None, "the end")
        self.run_for(0.1 + self.delay)
        return self.process.returncode

    def is_as_found(self):
        return self.modes_are_as_found() and termios.tcgetattr(self.slave) == self.settings

    def close(self):
        self.process.kill()
        self.process.wait()
        for descriptor in (self.master, self.slave):
            if descriptor is not None:
                os.close(descriptor)
