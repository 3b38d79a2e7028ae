#!/usr/bin/env python3
"""Print ellipsa's bound and Frama-C Eva's over the true peak, for each published system."""
import argparse
import csv
import json
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

CASES = Path(__file__).resolve().parent / "cases" / "published"
EVA_SECONDS = 60


def ellipsa_report(program: Path, words: list[str]) -> dict:
    run = subprocess.run([program, "check", *words, "--format", "json"], cwd=CASES, capture_output=True, check=False)
    return json.loads(run.stdout)


def driver(words: list[str], report: dict, variable: str) -> str:
    """An endless loop around the step, with the inputs and initial states in the ranges that ellipsa was given."""
    lines = ['#include "__fc_builtin.h"', f'#include "{CASES / words[0]}"', "int main(void) {", "init();"]
    for option, declaration in zip(words, words[1:]):
        if option == "--initial":
            name, low, high = re.split("[=:]", declaration)
            lines.append(f"{name} = Frama_C_double_interval({low}, {high});")
    lines.append("for (;;) {")
    for each in report["variables"]:
        if each["port"] == "input":
            kind = "Frama_C_interval" if each["name"] == "reset" else "Frama_C_double_interval"
            lines.append(f"{each['name']} = {kind}({each['lower']}, {each['upper']});")
    return "\n".join([*lines, "step();", f"Frama_C_show_each_peak({variable});", "}}"])


def eva_bound(source: str, precision: int) -> float | None:
    """The largest size that Eva allows the variable, or None if that is the whole range of its type, or near it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "driver.c"
        path.write_text(source)
        command = ["frama-c", "-eva", "-eva-precision", str(precision), str(path)]
        output = subprocess.run(command, capture_output=True, text=True, timeout=EVA_SECONDS, check=True).stdout
    shown = " ".join(re.findall(r"Frama_C_show_each_peak:\s*([\[{][^\]}]*)", output))
    bound = max(abs(float(number)) for number in re.findall(r"\d+\.?\d*(?:e[-+]?\d+)?", shown))
    return None if bound > 1e30 else bound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ellipsa", type=Path, default=Path("build/ellipsa"))
    parser.add_argument("--precision", type=int, default=7, help="Eva's -eva-precision")
    options = parser.parse_args()
    print("| system | true peak | ellipsa | Eva |\n|---|---|---|---|")
    with (CASES / "cases.tsv").open(newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            words = shlex.split(row["args"])
            report = ellipsa_report(options.ellipsa.resolve(), words)
            ours = next(each for each in report["variables"] if each["name"] == row["variable"])
            bounds = [None if ours["upper"] is None else max(-ours["lower"], ours["upper"]),
                      eva_bound(driver(words, report, row["variable"]), options.precision)]
            peak = float(row["reached"])
            ratios = ["no bound" if bound is None else f"{bound / peak:.4f}" for bound in bounds]
            print(f"| {row['id']} | {peak:.4g} | {' | '.join(ratios)} |", flush=True)


if __name__ == "__main__":
    main()
