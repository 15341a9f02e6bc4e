"""Textbook models without units. Each draws its parameters, and gives its rates and equilibria."""

import math

import numpy as np

from lvlib.own_model import model_from


def positive_roots(*coefficients):
    return [root.real for root in np.roots(coefficients) if not root.imag and root.real > 0]


def type_three(u):
    K, e, d = u(0.5, 20), u(0.5, 2), u(0.05, 0.45)
    x = math.sqrt(d / (e - d))

    def rates(x, y):
        eaten = x**2 * y / (1 + x**2)
        return x * (1 - x / K) - eaten, e * eaten - d * y

    return rates, [(0, 0), (K, 0), (x, (1 - x / K) * (1 + x**2) / x)]


def type_four(u):
    K, d = u(1, 10), u(0.1, 0.6)

    def rates(x, y):
        eaten = x * y / (1 + x**2)
        return x * (1 - x / K) - eaten, eaten - d * y

    inside = [(x, (1 - x / K) * (1 + x**2)) for x in positive_roots(d, -1, d)]
    return rates, [(0, 0), (K, 0), *inside]


def allee(u):
    A, d = u(0.01, 0.99), u(0.05, 1.1)

    def rates(x, y):
        return x * (x / A - 1) * (1 - x) - x * y, y * (x - d)

    return rates, [(0, 0), (A, 0), (1, 0), (d, (d / A - 1) * (1 - d))]


def competition(u, sign=1):
    a, b, r = sign * u(0.3, 2), sign * u(0.3, 2), u(0.01, 100)

    def rates(x, y):
        return x * (1 - (x + a * y)), r * y * (1 - (y + b * x))

    return rates, [(0, 0), (1, 0), (0, 1), ((1 - a) / (1 - a * b), (1 - b) / (1 - a * b))]


def mutualism(u):
    return competition(u, -1)


def leslie_gower(u):
    a, s = u(0.1, 10), u(0.1, 10)

    def rates(x, y):
        return x * (1 - x) - a * x * y, s * y * (1 - y / x)

    return rates, [(1, 0), (1 / (1 + a), 1 / (1 + a))]


def ratio_dependent(u):
    a, d = u(0.3, 3), u(0.1, 0.95)
    x = 1 - a * (1 - d)

    def rates(x, y):
        eaten = x * y / (x + y)
        return x * (1 - x) - a * eaten, eaten - d * y

    return rates, [(0, 0), (1, 0), (x, x * (1 - d) / d)]


def chemostat(u):
    m, k = u(1.05, 10), u(0.001, 2)

    def rates(x, y):
        uptake = m * x * y / (k + x)
        return 1 - x - uptake, uptake - y

    return rates, [(1, 0), (k / (m - 1), 1 - k / (m - 1))]


def sir_with_births(u):
    R, mu = u(0.5, 20), u(1e-4, 0.1)

    def rates(x, y):
        return mu * (1 - x) - R * x * y, R * x * y - y

    return rates, [(1, 0), (1 / R, mu * (R - 1) / R)]


def budworm(u):
    """Up to three equilibria with both alive, near to the cusp where all three meet."""
    r, K = u(0.45, 0.66), u(5, 12)

    def rates(x, y):
        return r * x * (1 - x / K) - y * x**2 / (1 + x**2), y * (1 - y)

    inside = [(x, 1) for x in positive_roots(r / K, -r, r / K + 1, -r)]
    return rates, [(0, 0), (K, 0), (0, 1), *inside]


def refuge(u):
    hidden, K = u(0.01, 10), u(2, 30)

    def rates(x, y):
        exposed = max(x - hidden, 0)
        return x * (1 - x / K) - exposed * y, exposed * y - y

    x = 1 + hidden
    return rates, [(0, 0), (K, 0), (x, x * (1 - x / K))]


def ivlev(u):
    K, d = u(0.5, 10), u(0.1, 0.9)
    x = -math.log(1 - d)

    def rates(x, y):
        eaten = (1 - math.exp(-x)) * y
        return x * (1 - x / K) - eaten, eaten - d * y

    return rates, [(0, 0), (K, 0), (x, x * (1 - x / K) / d)]


def quota(u):
    h, d = u(0.01, 0.3), u(0.1, 1)

    def rates(x, y):
        return x * (1 - x) - x * y - h, y * (x - d)

    return rates, [*((x, 0) for x in positive_roots(1, -1, h)), (d, 1 - d - h / d)]


def gompertz(u):
    d = u(0.01, 2)

    def rates(x, y):
        return -x * math.log(x) - x * y, y * (x - d)

    return rates, [(0, 0), (1, 0), (d, -math.log(d))]


FAMILIES = [
    *(type_three, type_four, allee, competition, mutualism, leslie_gower, ratio_dependent),
    *(chemostat, sir_with_births, budworm, refuge, ivlev, quota, gompertz),
]


def scaled(rates, sizes, pace):
    """The model in other units of each species, and of time."""
    X, Y = sizes

    def rhs(t, z):
        dx, dy = rates(z[0] / X, z[1] / Y)
        return pace * X * dx, pace * Y * dy

    return model_from(rhs)


def draw(family, rng):
    """One model of a family at a random scale, and its equilibria as rows."""

    def between(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    rates, points = family(between)
    sizes = between(0.01, 1e7), between(0.01, 1e7)
    points = np.array([point for point in points if min(point) >= 0], dtype=float)
    return scaled(rates, sizes, between(1e-4, 1e3)), points.reshape(-1, 2) * sizes
