"""Derives the fitted constants of the shaders from the functions that they stand for, and prints them.

Each fit is a linear least-squares problem: a matrix with one column for each basis function, and the true values.
"""

import numpy as np


def solve(basis, values, weights=1):
    """Returns the coefficients, and the matrix that turns any coefficients into a curve."""
    matrix = np.array(basis).T
    return np.linalg.lstsq((matrix.T * weights).T, values * weights, rcond=None)[0], matrix


def srgb_encoding():
    """A polynomial in the fourth root of the light, with the terms in the order in which the code has them."""
    root = np.linspace(0.0031308**0.25, 1, 4000)
    return solve([root**0, root, -root**3, root**2, root**4], 1.055 * root ** (4 / 2.4) - 0.055)


def srgb_decoding():
    """The weights are the slope of the encoding, so that the error is small in what a screen shows."""
    shown = np.linspace(0.04045, 1, 4000)
    light = ((shown + 0.055) / 1.055) ** 2.4
    return solve([shown**power for power in range(6)], light, light**-0.58)


def arc_tangent():
    t = np.linspace(0, 1, 2000)
    return solve([t**power for power in range(1, 10, 2)], np.arctan(t))


def midpoints(count=96):
    """A grid over the unit square, for integrals."""
    return np.meshgrid(*[(np.arange(count) + 0.5) / count] * 2)


def ggx_integrals(roughness, n_dot_v):
    """Of D V N.L over all L, without and with Schlick's weight. H is sampled in proportion to D N.H."""
    alpha2 = max(roughness**2, 0.002) ** 2
    u, turn = midpoints()
    n_dot_h = np.sqrt((1 - u) / (1 + (alpha2 - 1) * u))
    v_dot_h = np.sqrt((1 - n_dot_v**2) * (1 - n_dot_h**2)) * np.cos(np.pi * turn) + n_dot_v * n_dot_h
    n_dot_l = np.maximum(2 * v_dot_h * n_dot_h - n_dot_v, 0)
    smith = 0.5 / sum(a * np.sqrt(b**2 * (1 - alpha2) + alpha2) for a, b in [(n_dot_l, n_dot_v), (n_dot_v, n_dot_l)])
    weight = 4 * smith * n_dot_l * v_dot_h / n_dot_h
    return weight.mean(), (weight * (1 - np.clip(v_dot_h, 0, 1)) ** 5).mean()


def charlie_integral(roughness, n_dot_v):
    """With the visibility term of Estevez and Kulla (2017), whose published constants these are."""
    alpha = roughness**2
    rough = np.array([21.5473, 3.82987, 0.19823, -1.9776, -4.32054])
    smooth = np.array([25.3245, 3.32435, 0.16801, -1.27393, -4.85967])
    a, b, c, d, e = rough + (smooth - rough) * (1 - alpha) ** 2

    def exponent(x):
        return a / (1 + b * x**c) + d * x + e

    def masking(x):
        return np.exp(np.where(x < 0.5, exponent(x), 2 * exponent(0.5) - exponent(1 - x)))

    n_dot_l, turn = midpoints()
    v_dot_l = np.sqrt((1 - n_dot_v**2) * (1 - n_dot_l**2)) * np.cos(np.pi * turn) + n_dot_v * n_dot_l
    sine2 = np.maximum(1 - (n_dot_l + n_dot_v) ** 2 / (2 + 2 * v_dot_l), 0)
    return ((2 + 1 / alpha) * sine2 ** (0.5 / alpha) / (4 * n_dot_v * (1 + masking(n_dot_v) + masking(n_dot_l)))).mean()


def lobe_fit(integral, least_roughness, least_cosine, count, weigh):
    """The basis of fitted() in brdf.h. Its columns are nearly dependent, so compare curves, not coefficients."""
    grid = np.meshgrid(np.linspace(least_roughness, 1, count), np.linspace(least_cosine, 1, count))
    roughness, n_dot_v = (axis.ravel() for axis in grid)
    values = np.array([integral(*point) for point in zip(roughness, n_dot_v)])
    basis = [(1 - n_dot_v) ** i * roughness**j for i in (0, 2, 5) for j in range(4)]
    return solve(basis, values, weigh(n_dot_v, values))


def ggx_all():
    return lobe_fit(lambda *point: ggx_integrals(*point)[0], 0, 0.06, 24, lambda n_dot_v, _: n_dot_v**0.25)


def ggx_grazing():
    """Most values are small, so the error is weighed against the value."""
    return lobe_fit(lambda *point: ggx_integrals(*point)[1], 0, 0.08, 24, lambda _, values: 1 / (values + 0.05))


def charlie():
    return lobe_fit(charlie_integral, 0.25, 0.1, 20, lambda *_: 1)


if __name__ == "__main__":
    for fit in (srgb_encoding, srgb_decoding, arc_tangent, ggx_all, ggx_grazing, charlie):
        print(f"{fit.__name__}:", ", ".join(f"{value:.8f}" for value in fit()[0]))
