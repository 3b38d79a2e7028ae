#!/usr/bin/env python3
"""Differential test: holds ellipsa's verdicts on random controllers against the compiled code, driven hard.

Program K depends only on the seed and K, so `--seed S --first K --count 1` repeats it.
"""

import argparse
import shlex
import shutil
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import analyzer
import judge
from designs import generate
from driver import Driver, DriverError
from program import Program

BATCH_SIZE = 100
REQUIRED_TAME_PERCENT = 80
SLOWEST_SHOWN = 5


@dataclass(frozen=True)
class Result:
    program: Program
    analysis: analyzer.Analysis
    failures: list[str]


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ellipsa", required=True, metavar="PATH", help="the analyzer under test")
    parser.add_argument("--cc", default="cc", help="GCC or Clang (default: %(default)s)")
    parser.add_argument("--count", type=positive, default=200, metavar="N", help="how many (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="which series (default: %(default)s)")
    parser.add_argument("--first", type=int, default=0, metavar="K", help="the number of the first program")
    parser.add_argument("--jobs", type=positive, default=1, metavar="J", help="batches to work on at once")
    parser.add_argument("--timeout", type=positive, default=10, metavar="SECONDS", help="for each analysis")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save failed, unknown tame and slowest programs here")
    options = parser.parse_args()
    if options.first < 0:
        parser.error("--first must not be negative")
    for tool in (options.ellipsa, options.cc):
        if not shutil.which(tool):
            parser.error(f"cannot run {tool}")
    return options


def check_batch(options: argparse.Namespace, driver: Driver, folder: Path, numbers: range) -> list[Result]:
    programs = [generate(options.seed, number) for number in numbers]
    analysed = [(each, analyzer.analyze(options.ellipsa, each, folder, options.timeout)) for each in programs]
    observations = driver.observe([program for program, analysis in analysed if analysis.verdict == "proved"])
    return [
        Result(program, analysis, judge.failures(program, analysis, observations.get(program.number, [])))
        for program, analysis in analysed
    ]


def title(program: Program) -> str:
    return f"program {program.number} ({'tame' if program.tame else 'wild'} {program.family})"


def keep(options: argparse.Namespace, result: Result, label: str) -> str:
    """Returns the source under the command that analyses it, and saves that if asked to."""
    program = result.program
    path = (options.keep or Path()) / f"{label}_{program.family}_{options.seed}_{program.number}.c"
    command = shlex.join([options.ellipsa, *analyzer.arguments(program, path, options.timeout)])
    text = f"// {command}\n{program.source}"
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return text


def check_all(options: argparse.Namespace, folder: Path) -> list[Result]:
    driver = Driver(options.cc, folder)
    if "fused" not in driver.builds:
        print("No fused multiply-add was found on this CPU: only the unfused build is run.")
    numbers = range(options.first, options.first + options.count)
    size = min(BATCH_SIZE, -(-options.count // options.jobs))
    batches = [numbers[start : start + size] for start in range(0, options.count, size)]
    results: list[Result] = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for batch in pool.map(partial(check_batch, options, driver, folder), batches):
            for result in batch:
                if result.failures:
                    heading = f"FAILED {title(result.program)}:"
                    print(heading, *result.failures, sep="\n  ")
                    print(keep(options, result, "failed"), flush=True)
                elif result.program.tame and result.analysis.verdict == "unknown":
                    keep(options, result, "unknown")
            results += batch
    return results


def print_tally(results: Sequence[Result]) -> None:
    print(f"{'family':<22}{'tame proved':>14}{'wild proved':>14}{'refuted':>9}{'unknown':>9}{'failed':>8}")
    for family in [*sorted({result.program.family for result in results}), "all"]:
        members = [result for result in results if family in (result.program.family, "all")]
        tame = Counter(result.analysis.verdict for result in members if result.program.tame)
        wild = Counter(result.analysis.verdict for result in members if not result.program.tame)
        tame_proved, wild_proved = (f"{counts['proved']} / {counts.total()}" for counts in (tame, wild))
        both, failed = tame + wild, sum(bool(result.failures) for result in members)
        print(f"{family:<22}{tame_proved:>14}{wild_proved:>14}{both['refuted']:>9}{both['unknown']:>9}{failed:>8}")


def print_times(options: argparse.Namespace, results: Sequence[Result], elapsed: float) -> None:
    for result in sorted(results, key=lambda each: -each.analysis.seconds)[:SLOWEST_SHOWN]:
        print(f"slow: {result.analysis.seconds:.2f} s, {title(result.program)}, {result.analysis.verdict}")
        keep(options, result, "slow")
    analysing = sum(result.analysis.seconds for result in results)
    print(f"{elapsed:.1f} s in all; ellipsa ran for {analysing:.1f} s, summed over the jobs")


def enough_proved(results: Sequence[Result]) -> bool:
    tame = [result.analysis.verdict for result in results if result.program.tame]
    proved = tame.count("proved")
    enough = 100 * proved >= REQUIRED_TAME_PERCENT * len(tame)
    if not enough:
        print(f"FAILED: {proved} of {len(tame)} tame programs are proved, and {REQUIRED_TAME_PERCENT}% must be")
    return enough


def main() -> int:
    options, started = parse_options(), time.monotonic()
    try:
        with tempfile.TemporaryDirectory(prefix="ellipsa-differential-") as folder:
            results = check_all(options, Path(folder))
    except DriverError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print_tally(results)
    print_times(options, results, time.monotonic() - started)
    passed = sum(not result.failures for result in results)
    failed = len(results) - passed + (not enough_proved(results))
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
