"""Timing and errors, measured as in timing.ts and problems.ts."""

import time

import numpy as np


def timed(work):
    """The result and the elapsed milliseconds; for a long run, its processor time if less."""
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return result, 1000 * (wall if wall < 0.1 else min(wall, cpu))


def best_time(work, budget):
    """Repeats the work until `budget` milliseconds are spent, and returns its best time."""
    best, spent = np.inf, 0
    while True:
        result, ms = timed(work)
        best, spent = min(best, ms), spent + ms
        if spent >= budget:
            return result, best


def error_of(values, exact):
    error = np.max(np.abs(values - exact) / (1 + np.abs(exact)))
    return float(error) if np.isfinite(error) else np.inf


def measure(solver, setting, steps, job, budget=0):
    """One point of a work–precision diagram."""
    solve, evaluate = solver(setting, steps)
    result, ms = best_time(solve, budget)
    error = error_of(evaluate(result, np.array(job["times"])), np.array(job["exact"]))
    return {"steps": steps, "ms": ms, "error": error}
