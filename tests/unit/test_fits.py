"""The constants in the code are those that fits.py derives."""

import re
from pathlib import Path

import pytest

import fits

SRGB, BRDF = "shaders_cpu/common/srgb.h", "shaders_cpu/pbr/brdf.h"


@pytest.mark.parametrize(
    "fit, file, start, tolerance",
    [
        (fits.srgb_encoding, SRGB, "Floats curve = -", 1e-7),
        (fits.srgb_decoding, SRGB, "Floats curve =\n", 1e-7),
        (fits.arc_tangent, "src/render/passes/sky.c", "Floats turns =", 1e-7),
        (fits.ggx_all, BRDF, "float all[3][4]", 0.004),
        (fits.ggx_grazing, BRDF, "float grazing[3][4]", 0.004),
        (fits.charlie, BRDF, "static const float fit[3][4]", 0.001),
    ],
)
def test_the_code_has_the_fitted_curve(fit, file, start, tolerance):
    text = (Path(__file__).parents[2] / file).read_text()
    constants = [float(number) for number in re.findall(r"(-?\d+\.\d+)f", text[text.index(start) :].split(";")[0])]
    coefficients, basis = fit()
    assert basis @ constants == pytest.approx(basis @ coefficients, abs=tolerance)
