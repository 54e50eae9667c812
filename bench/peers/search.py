"""Finds a peer's fastest setting, and its fewest steps, that reach an error."""

import sys
from math import ceil, inf, log

from timing import measure

FINALISTS = 4
LONGEST_MS = 30_000


class Candidate:
    """A setting, and its runs so far."""

    def __init__(self, solver, setting, job):
        self.solver, self.setting, self.job = solver, setting, job
        self.runs = []

    def run(self, steps, budget=30):
        try:
            self.runs.append(
                measure(self.solver, self.setting, steps, self.job, budget)
            )
        except (ArithmeticError, RuntimeError, ValueError):
            self.runs.append({"steps": steps, "ms": inf, "error": inf})
        if self.runs[-1]["ms"] > 1000:
            print(f"    {self.setting}: {self.runs[-1]}", file=sys.stderr)
        return self.runs[-1]

    def refine(self):
        self.run(2 * self.runs[-1]["steps"])

    def start(self):
        """Refines until the error is small enough to show the order of convergence."""
        self.run(self.solver.first_steps)
        while self.runs[-1]["error"] > 1e-2 and len(self.runs) < 4:
            self.refine()

    def steps_needed(self):
        """From the order of convergence that the last two runs show."""
        before, last = self.runs[-2:]
        if max(before["error"], last["error"]) > 1:
            return inf
        order = log(before["error"] / last["error"]) / log(
            last["steps"] / before["steps"]
        )
        order = min(max(order, 0.5), self.solver.highest_order)
        return last["steps"] * (last["error"] / self.job["target"]) ** (1 / order)

    def promise(self):
        """A forecast of the time to the target. It only ranks settings, and is never reported."""
        return self.runs[-1]["ms"] * self.steps_needed() / self.runs[-1]["steps"]

    def finish(self, limit):
        """The run with the fewest steps, to 3%, that reaches the target; None if slower than `limit`."""
        target = self.job["target"]
        while True:
            enough = min(
                (r["steps"] for r in self.runs if r["error"] <= target), default=inf
            )
            short = [r for r in self.runs if r["steps"] < enough]
            few = max((r["steps"] for r in short), default=0)
            if enough <= max(1.03 * few, few + 1):
                best = next(r for r in self.runs if r["steps"] == enough)
                return best if best["ms"] > 500 else self.run(enough, budget=500)
            at_floor = (
                enough == inf and self.runs[-1]["error"] >= self.runs[-2]["error"]
            )
            if at_floor or any(r["ms"] > limit for r in short):
                return None
            low, high = (
                max(ceil(1.01 * few), 1),
                3 * few if enough == inf else enough / 1.02,
            )
            self.run(max(low, int(min(1.005 * self.steps_needed(), high))))


def search(solver, job):
    """Doubles the steps round by round, and keeps the most promising third of the settings."""
    field = [Candidate(solver, setting, job) for setting in solver.settings]
    for candidate in field:
        candidate.start()
    while len(field) > FINALISTS:
        for candidate in field:
            if len(candidate.runs) < 2 or candidate.runs[-1]["error"] > job["target"]:
                candidate.refine()
        field = sorted(field, key=Candidate.promise)[: max(len(field) // 3, FINALISTS)]

    best, limit = None, LONGEST_MS
    for candidate in field:
        # The margin keeps a near tie from being decided by one noisy run.
        run = candidate.finish(1.5 * limit)
        print(
            f"  {candidate.setting}: {run or 'too slow, or stalled'}", file=sys.stderr
        )
        if run and run["ms"] < limit:
            best, limit = (
                {"setting": candidate.setting, "steps": run["steps"]},
                run["ms"],
            )
    if best is None:
        sys.exit(f"No setting reaches {job['target']} within {LONGEST_MS / 1000} s.")
    return best
