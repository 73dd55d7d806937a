"""Writing pictures loses nothing of the user's, and leaves nothing behind."""

import io
import os
import subprocess

import pytest
from PIL import Image

TINY = "--resolution=20,20"


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link.png"])
def test_a_link_to_a_descriptor_is_written_through(program, name):
    (program.folder / "link.png").symlink_to("/dev/stdout")
    program.write({"log": "earlier\n"})
    with open(program.folder / "log", "ab") as log:
        program.run("--output", name, TINY, stdout=log)
    held = (program.folder / "log").read_bytes()
    assert held.startswith(b"earlier\n") and Image.open(io.BytesIO(held[8:])).size == (20, 20)


def test_a_link_to_the_descriptor_of_a_deleted_file_stays_a_link(program):
    (program.folder / "link.png").symlink_to("/proc/self/fd/1")
    with open(program.folder / "gone", "w+b") as file:
        os.unlink(file.name)
        program.run("--output=link.png", TINY, stdout=file)
        assert Image.open(file).size == (20, 20)
    assert [(path.name, path.is_symlink()) for path in program.folder.iterdir()] == [("link.png", True)]


def test_the_descriptor_of_another_process_is_appended_to(program):
    program.write({"log": "earlier\n"})
    with open(program.folder / "log", "ab") as log:
        program.run(f"--output=/proc/{os.getpid()}/fd/{log.fileno()}", TINY)
    assert (program.folder / "log").read_bytes().startswith(b"earlier\n\x89PNG")


def test_a_link_to_nothing_yet_stays_a_link(program):
    (program.folder / "link.png").symlink_to("new.png")
    program.run("--output=link.png", TINY)
    assert (program.folder / "link.png").is_symlink() and program.load("new.png").shape == (20, 20, 3)


@pytest.mark.parametrize(
    "signal, faults",
    [(name, []) for name in ("INT", "TERM", "KILL")]
    # As where /proc is missing, or the file system has no nameless files.
    + [(name, ["-e", "inject=%%stat:error=ENOENT", "-P", "/proc/self/fd"]) for name in ("INT", "TERM", "HUP")],
)
def test_an_interrupted_run_leaves_no_temporary_file(optimised, signal, faults):
    optimised.write({"out.png": "earlier"})
    command = [optimised.path, "--output=out.png", "--resolution=9000,9000", "--samples=1"]
    with subprocess.Popen(["strace", "-D", "-o/dev/null", *faults, *command], cwd=optimised.folder) as process:
        while not (writing := files_open_in(optimised.folder, process.pid)):
            assert process.poll() is None
        subprocess.run(["sh", "-c", f"kill -{signal} {process.pid}"], check=True)
    assert process.returncode < 0 and (".trifill-" in writing[0]) == bool(faults)
    assert {path.name: path.read_text() for path in optimised.folder.iterdir()} == {"out.png": "earlier"}


def files_open_in(folder, pid):
    try:
        targets = [os.readlink(entry) for entry in os.scandir(f"/proc/{pid}/fd")]
    except FileNotFoundError:  # closed meanwhile
        return []
    return [target for target in targets if target.startswith(f"{folder}/")]
