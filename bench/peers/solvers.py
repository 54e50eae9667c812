"""The peers' side of each problem in problems.ts, with every setting that the search tries.

A solver takes a setting and a number of steps n. It returns `solve`, which is timed, and
`evaluate`, which turns the result into values at given times and is not. Meshes and samples
are made beforehand.
"""

from itertools import product
from math import cos, gamma, pi

import numpy as np
import voles
from pycaputo.controller import GivenStepController
from pycaputo.derivatives import CaputoDerivative
from pycaputo.fode import caputo
from pycaputo.stepping import evolve
from scipy.interpolate import CubicSpline


def mesh(setting, end, n):
    if "ratio" in setting:
        return np.append(0, end * setting["ratio"] ** np.arange(n - 1, -1, -1.0))
    r, first = setting["grading"], setting.get("first_step")
    # A mesh whose power starts from `shift` has no step below about `first`.
    shift = (first * n / (end * r)) ** (1 / (r - 1)) if first else 0
    t = np.linspace(shift, 1, n + 1) ** r
    return end * (t - t[0]) / (1 - t[0])


class Caputo:
    """D^order y = rhs(t, y) by pycaputo."""

    first_steps, highest_order = 250, 2
    settings = tuple(
        {**method, **spacing}
        for method in [
            {"method": "Trapezoidal"},
            {"method": "ExplicitTrapezoidal"},
            {"method": "L1"},
            *(
                {"method": name, "corrections": corrections}
                for name in ["PECE", "PEC", "ModifiedPECE"]
                for corrections in [1, 3]
            ),
        ]
        # pycaputo's weights lose digits on steps below about 1e-6, so steep gradings are cut off.
        for spacing in [
            *({"grading": r} for r in [0.55, 0.7, 0.85, 1, 1.25, 1.5]),
            *(
                {"grading": r, "first_step": h}
                for r, h in product([4, 6, 9], [1.5e-6, 2.5e-6])
            ),
        ]
    )

    def __init__(self, order, end, initial, rhs, jacobian):
        self.order, self.end, self.initial = order, end, initial
        self.rhs, self.jacobian = rhs, jacobian

    def __call__(self, setting, n):
        steps = np.diff(mesh(setting, self.end, n))
        kind = getattr(caputo, setting["method"])
        extra = {}
        if "corrections" in setting:
            extra["corrector_iterations"] = setting["corrections"]
        if issubclass(kind, caputo.CaputoImplicitProductIntegrationMethod):
            extra["source_jac"] = self.jacobian
        method = kind(
            ds=(CaputoDerivative(self.order),),
            control=GivenStepController(
                tstart=0.0, tfinal=self.end, nsteps=n, timesteps=steps
            ),
            source=self.rhs,
            y0=(np.array([self.initial]),),
            **extra,
        )

        def evaluate(events, times):
            # pycaputo has values at its nodes only.
            return CubicSpline([e.t for e in events], [e.y.item() for e in events])(
                times
            )

        return lambda: list(evolve(method, dtinit=steps[0])), evaluate


def diethelm(a):
    c8 = 40320 / gamma(9 - a)
    c4 = 3 * gamma(5 + a / 2) / gamma(5 - a / 2)
    c0 = 2.25 * gamma(a + 1)

    def rhs(t, y):
        t = float(t)
        known = (
            c8 * t ** (8 - a)
            - c4 * t ** (4 - a / 2)
            + c0
            + (1.5 * t ** (a / 2) - t**4) ** 3
        )
        return known - np.abs(y) ** 1.5

    return Caputo(a, 1.0, 0.0, rhs, lambda t, y: -1.5 * np.sign(y) * np.sqrt(np.abs(y)))


class Abel:
    """An equation on [0, 1] with the kernel (t − s)^(−½), by the callable solvers of voles."""

    first_steps, highest_order = 10, 7
    # voles allows 5 points at most.
    settings = tuple(
        {"nodes": nodes, "points": points, **spacing, "rule": rule}
        for points, nodes, spacing, rule in product(
            [5, 4],
            ["gauss_legendre", "radau_iia", "lobatto"],
            [
                {"ratio": 0.7},
                {"ratio": 0.8},
                *({"grading": r} for r in [1, 2, 3, 4, 5, 6, 8]),
            ],
            [6, 12, 20],
        )
    )

    def __init__(self, solver, **equation):
        self.solver, self.equation = solver, equation

    def __call__(self, setting, n):
        options = {
            "kernel": lambda u: u**-0.5,
            "kernel_singularity": {0.0: 0.5},
            "mesh_breakpoints": mesh(setting, 1.0, n),
            "coll_nodes": getattr(voles, setting["nodes"] + "_nodes")(
                setting["points"]
            ),
            # A private option, 6 by default. A longer rule spares voles its adaptive quadrature.
            "_smooth_gl_order": setting["rule"],
            "show_warnings": False,
            **self.equation,
        }
        return lambda: self.solver(**options, return_function=True), dense_output


def dense_output(result, times):
    return result[1](times)


def clustered(points, divs):
    """The samples nearest to the Chebyshev points, which stay stable at high degree."""
    return sorted(
        {round(divs * (1 - cos(pi * k / (points - 1))) / 2) for k in range(points)}
    )


class Convolution:
    """y = forcing + kernel ∗ y over 1,000 periods of sin t, by the sampled solver of voles."""

    # With a whole number of steps a period, the errors of all periods would add up.
    first_steps, highest_order = 1637, 14
    end = 2000 * pi
    settings = (
        *(
            {"coll_divs": divs, "coll_choices": choices, "kernel_interp_degree": degree}
            for divs, choices in [
                *((divs, list(range(divs + 1))) for divs in [4, 6, 8, 9, 10, 12]),
                *((2 * p, clustered(p, 2 * p)) for p in [8, 10, 14]),
            ]
            for degree in [5, 6, 7, 9]
        ),
        *(
            {
                "coll_divs": divs,
                "coll_choices": list(choices),
                "quadrature": "collocation",
            }
            for divs, choices in voles.fast_coll_settings_VIE_2
            if len(choices) >= 4
        ),
    )

    def __init__(self, kernel, forcing):
        self.kernel, self.forcing = kernel, forcing

    def __call__(self, setting, n):
        samples = n * setting["coll_divs"] ** (2 if "quadrature" in setting else 1)
        t, h = np.linspace(0, self.end, samples + 1, retstep=True)
        options = {
            "kernel_values": self.kernel(t),
            "g_values": self.forcing(t),
            "time_step": h,
        }

        def evaluate(result, times):
            # A time one rounding past the last sample would give NaN.
            return dense_output(result, np.minimum(times, self.end - 4e-12))

        return lambda: voles.solve_VIE_2(
            **options, **setting, return_function=True
        ), evaluate


SOLVERS = {
    "diethelm-0.3": diethelm(0.3),
    "diethelm-0.5": diethelm(0.5),
    "diethelm-0.9": diethelm(0.9),
    "relaxation": Caputo(
        0.6, 5.0, 1.0, lambda t, y: -10 * y, lambda t, y: np.array([-10.0])
    ),
    "abel": Abel(voles.function_solve_VIE_2, g=lambda t: np.sqrt(t) - pi * t / 2),
    "abel-derivative": Abel(
        voles.function_solve_VIDE,
        g=lambda t: 1.5 * np.sqrt(t) - 3 * pi * t * t / 8,
        soln_init_value=0.0,
    ),
    "fading-kernel": Convolution(
        lambda u: np.exp(-u), lambda t: (np.sin(t) + np.cos(t) - np.exp(-t)) / 2
    ),
    "lasting-kernel": Convolution(
        lambda u: -np.cos(u / 2),
        lambda t: np.sin(t) + (np.cos(t / 2) - np.cos(t)) * 4 / 3,
    ),
}
