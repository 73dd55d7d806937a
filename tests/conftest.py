"""Most tests run twice: on the optimised build in `./dev test`, and under the sanitizers in `./dev thorough`."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
SANITIZER_STATUS = 99

os.environ.update(
    ASAN_OPTIONS=f"exitcode={SANITIZER_STATUS}:allocator_may_return_null=1",
    UBSAN_OPTIONS=f"exitcode={SANITIZER_STATUS}:print_stacktrace=1",
    TSAN_OPTIONS=f"exitcode={SANITIZER_STATUS}:suppressions={ROOT}/tests/races.supp",
    LSAN_OPTIONS=f"suppressions={ROOT}/tests/leaks.supp:print_suppressions=0",
)
os.environ["XDG_CONFIG_HOME"] = str(ROOT / "build/config")
for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "XDG_RUNTIME_DIR"):
    os.environ.pop(name, None)


class Program:
    """trifill-view, run in a folder of its own."""

    # From 5 units along +Z, the square from -1 to 1 then covers pixels 25 to 74.
    FRONT = [
        "--camera-position=0,0,5",
        "--camera-focal-point=0,0,0",
        "--camera-view-up=0,1,0",
        "--camera-plane=5,4,4",
        "--resolution=100,100",
        "--samples=1",
        "--background-color=0,0,0",
    ]

    def __init__(self, build, folder):
        self.build, self.folder = ROOT / "build" / build, folder
        self.path, self.assets = self.build / "trifill-view", ROOT / "assets"

    def write(self, files):
        """Returns the first file's name."""
        for name, content in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return next(iter(files))

    def run(self, *arguments, status=0, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run([self.path, *map(str, arguments)], cwd=self.folder, timeout=300, **options)
        done.message = (done.stderr or b"").decode()
        assert done.returncode == status, done.message
        return done

    def info(self, *arguments, **options):
        return json.loads(self.run("--info", *arguments, **options).stdout)

    def load(self, name):
        return np.array(Image.open(self.folder / name)).astype(int)

    def draw(self, *arguments):
        self.run(*arguments, "--output=drawn.png")
        return self.load("drawn.png")

    def front(self, *arguments):
        return self.draw(*self.FRONT, *arguments)


@pytest.fixture(params=["checked", "sanitized"])
def program(request, tmp_path):
    return Program(request.param, tmp_path)


@pytest.fixture
def optimised(tmp_path):
    """For what the sanitizers cannot do, such as run under a memory limit."""
    return Program("checked", tmp_path)


@pytest.fixture
def threaded(tmp_path):
    """Under ThreadSanitizer."""
    return Program("threads", tmp_path)


@pytest.fixture
def shared():
    if not (ROOT.parent / "shared" / "course").is_dir():
        pytest.skip("other people's data, which is not part of the project, is not in ../shared")
    return ROOT.parent / "shared"


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="the other tests, which are slow or need other builds")


def pytest_collection_modifyitems(config, items):
    def is_quick(item):
        build = item.callspec.params.get("program") if hasattr(item, "callspec") else None
        return build != "sanitized" and "threaded" not in item.fixturenames and not item.get_closest_marker("slow")

    items[:] = [item for item in items if is_quick(item) != config.getoption("--thorough")]


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter:
        passed, failed, errors, skipped = (
            len(reporter.stats.get(k, [])) for k in ("passed", "failed", "error", "skipped")
        )
        print(f"{passed} passed, {failed + errors} failed" + f", {skipped} skipped" * (skipped > 0))
