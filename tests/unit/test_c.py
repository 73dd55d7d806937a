"""Runs each cmocka test, and compares the pixels of every build."""

import re
import subprocess
from pathlib import Path

import pytest

SOURCES = sorted(Path(__file__).parent.glob("*.c"))
# Only a change that is meant to move pixels may write this file anew.
PINNED = (Path(__file__).parents[1] / "digest.txt").read_text().split()
CASES = [(source.stem, name) for source in SOURCES for name in re.findall(r"^TEST\((\w+)\)", source.read_text(), re.M)]


@pytest.mark.parametrize("file, name", CASES)
def test_c(program, file, name):
    done = subprocess.run([program.build / "tests" / file, name], cwd=program.folder, capture_output=True, text=True)
    assert done.returncode == 0 and f"OK ] {name}" in done.stdout, f"in {program.folder}\n{done.stdout}{done.stderr}"


def digest(build, simd, threads, through=()):
    done = subprocess.run(
        [*through, build / "tests/trifill-digest", simd, str(threads)], capture_output=True, text=True
    )
    if done.returncode == 3:
        pytest.skip(f"this processor has no {simd}")
    assert done.returncode == 0, done.stderr
    assert len(set(done.stdout.split())) > 60
    return done.stdout.split()


@pytest.mark.parametrize("simd", ["portable", "avx2", "avx512"])
@pytest.mark.parametrize("threads", [1, 2, 7])
def test_every_instruction_set_and_thread_count_gives_the_pinned_digest(optimised, simd, threads):
    assert digest(optimised.build, simd, threads) == PINNED


@pytest.mark.parametrize("filler", [0x4F, 0xCF])
def test_what_fresh_memory_holds_changes_no_pixel(optimised, filler):
    """glibc fills it with the complement of MALLOC_PERTURB_. These bytes make large floats of either sign."""
    perturbed = digest(optimised.build, "auto", 2, ["env", f"MALLOC_PERTURB_={filler ^ 0xFF}"])
    assert perturbed == PINNED


@pytest.mark.slow
@pytest.mark.parametrize("simd", ["portable", "avx2", "avx512"])
def test_every_instruction_set_under_the_sanitizers(optimised, simd):
    assert digest(optimised.build.parent / "sanitized", simd, 2) == PINNED


def test_no_race_while_drawing(optimised, threaded):
    assert digest(threaded.build, "auto", 7) == PINNED


def test_no_race_on_a_shared_asset(threaded):
    assert subprocess.run([threaded.build / "tests/renderers", "two_threads_can_draw_one_asset"]).returncode == 0


@pytest.mark.slow
def test_arm64_draws_the_same_pixels(optimised):
    build = optimised.build.parent / "arm64"
    if not build.is_dir():
        pytest.skip("there is no cross compiler for arm64")
    assert digest(build, "portable", 2, ["qemu-aarch64"]) == PINNED
