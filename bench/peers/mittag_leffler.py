"""The Mittag-Leffler function by pymittagleffler, and reference values from its series."""

import mpmath
import numpy as np
from pymittagleffler import mittag_leffler
from timing import best_time, error_of


def series(points, alpha, beta):
    """Σ zᵏ/Γ(αk + β), with enough digits for the cancellation of terms up to exp(|z|^(1/α))."""
    largest = max(abs(points)) ** (1 / alpha)
    with mpmath.workdps(30 + int(largest / 2)):
        count = int((4 * largest + 60) / alpha)
        terms = [
            mpmath.rgamma(mpmath.mpf(alpha) * k + beta) for k in reversed(range(count))
        ]
        return np.array([complex(horner(terms, z)) for z in points])


def horner(terms, z):
    total, z = 0, mpmath.mpmathify(z)
    for term in terms:
        total = total * z + term
    return total


def evaluate(job):
    """The time for all points; and at every `stride`-th, the reference value and the error."""
    z = (
        np.array(job["re"]) + 1j * np.array(job["im"])
        if any(job["im"])
        else np.array(job["re"])
    )
    alpha, beta, stride = job["alpha"], job["beta"], job["stride"]
    values, ms = best_time(lambda: mittag_leffler(z, alpha, beta), 500)
    exact = series(z[::stride], alpha, beta)
    return {
        "ms": ms,
        "error": error_of(values[::stride], exact),
        "exact": [{"re": value.real, "im": value.imag} for value in exact],
    }
