#!/usr/bin/env python3
"""Compares two reports run by run: new time over old, with a 95% interval."""

import argparse
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pagerank_tools.reports import SETTINGS, Report, Run, distinguishing, load_reports
from pagerank_tools.shell import ToolError, run_main, say, text_table

REGRESSED = 3
MATCHED_BY = [name for name in SETTINGS if name not in ("report", "checksum")]
# Student's t at 97.5%, for at least this many degrees of freedom.
STUDENT = {1: 12.71, 2: 4.30, 3: 3.18, 4: 2.78, 5: 2.57, 6: 2.45, 8: 2.31, 12: 2.18, 30: 2.04}


@dataclass(frozen=True)
class Ratio:
    value: float
    interval: tuple[float, float] | None

    def __str__(self) -> str:
        if self.interval is None:
            return f"{self.value:.2f} (one sample)"
        return f"{self.value:.2f} ({self.interval[0]:.2f} to {self.interval[1]:.2f})"

    def surely_above(self, limit: float) -> bool:
        return self.interval is not None and self.interval[0] > limit


def ratio(old: Sequence[float], new: Sequence[float]) -> Ratio:
    """Returns the ratio of the geometric means, with Welch's interval on the logarithms."""
    if not old or not new or min(*old, *new) <= 0:
        raise ToolError("a run has no positive timing samples")
    logs = [[math.log(sample) for sample in samples] for samples in (old, new)]
    centre = statistics.fmean(logs[1]) - statistics.fmean(logs[0])
    if min(len(old), len(new)) < 2:
        return Ratio(math.exp(centre), None)
    variances = [statistics.variance(values) / len(values) for values in logs]
    spread = sum(v**2 / (len(values) - 1) for v, values in zip(variances, logs, strict=True))
    freedom = max(1.0, sum(variances) ** 2 / spread) if spread else 1.0
    half = min(t for least, t in STUDENT.items() if least <= freedom) * math.sqrt(sum(variances))
    return Ratio(math.exp(centre), (math.exp(centre - half), math.exp(centre + half)))


def top_agrees(old: Run, new: Run) -> bool:
    """Compares within the runs' error bounds, so that nearly tied nodes may change places."""
    slack = old.error_bound + new.error_bound + 1e-15
    count = min(len(old.top), len(new.top))
    for one, other in ((old.top[:count], new.top[:count]), (new.top[:count], old.top[:count])):
        ranks = dict(other)
        if any(abs(rank - ranks.get(node, other[-1][1])) > slack for node, rank in one):
            return False
    return True


def match(old: Report, new: Report) -> list[tuple[Run, Run]]:
    """Pairs equal settings first, then those that differ only in what a machine decides."""
    pairs = []
    left_old, left_new = list(old.runs), list(new.runs)
    for ignored in ((), ("threads", "processes")):

        def key(run: Run, ignored: Sequence[str] = ignored) -> list[Any]:
            return [run.settings[name] for name in MATCHED_BY if name not in ignored]

        for run in list(left_new):
            partner = next((other for other in left_old if key(other) == key(run)), None)
            if partner:
                pairs.append((partner, run))
                left_old.remove(partner)
                left_new.remove(run)
    for report, left in ((old, left_old), (new, left_new)):
        if left:
            say(f"warning: {len(left)} of the runs in {report.name} have no partner")
    return pairs


def warn_of_differences(old: Report, new: Report, pairs: Sequence[tuple[Run, Run]]) -> None:
    for key in ("cpu", "cores", "caches", "simd", "compiler", "build_type"):
        before, after = old.context.get(key), new.context.get(key)
        if before != after:
            say(f"warning: the machines differ in {key}: {before} against {after}")
    for name, what in (
        ("checksum", "graphs"),
        ("threads", "thread counts"),
        ("processes", "process counts"),
    ):
        if count := sum(a.settings[name] != b.settings[name] for a, b in pairs):
            say(f"warning: the {what} differ in {count} of the matched runs")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument(
        "--fail-above",
        type=float,
        metavar="PERCENT",
        help=f"exit with {REGRESSED} if a phase is surely this much slower, or the ranks differ",
    )
    arguments = parser.parse_args()
    old, new = load_reports([arguments.old, arguments.new])
    say(f"old: {old.origin}")
    say(f"new: {new.origin}")
    pairs = match(old, new)
    if not pairs:
        raise ToolError("the reports have no run in common")
    warn_of_differences(old, new, pairs)

    names = distinguishing([run for _, run in pairs], MATCHED_BY)
    limit = 1 + (arguments.fail_above or 0) / 100
    rows = [["run", "build, new/old", "solve, new/old", "top-K", ""]]
    for before, after in pairs:
        ratios = {
            p: ratio(before.seconds[p].samples, after.seconds[p].samples)
            for p in ("build", "solve")
        }
        faults = [f"{phase} slower" for phase, r in ratios.items() if r.surely_above(limit)]
        if before.settings["checksum"] != after.settings["checksum"]:
            top = "other graph"
        elif not before.top or not after.top:
            top = "none"
        else:
            top = "agree" if top_agrees(before, after) else "differ"
        faults += ["ranks differ"] * (top == "differ") + ["not verified"] * (not after.verified)
        faults += ["no longer converges"] * (after.gave_up and not before.gave_up)
        rows.append([after.label(names), *map(str, ratios.values()), top, ", ".join(faults)])
    print(text_table(rows))
    regressed = any(row[-1] for row in rows)
    return REGRESSED if regressed and arguments.fail_above is not None else 0


if __name__ == "__main__":
    run_main(main)
