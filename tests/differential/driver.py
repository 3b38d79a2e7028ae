"""Compiles many programs as one translation unit and runs them under the harness."""

import platform
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from program import Program

HERE = Path(__file__).resolve().parent
TRAPS = (
    "-fsanitize=signed-integer-overflow,shift,integer-divide-by-zero,float-cast-overflow,bounds",
    "-fsanitize-undefined-trap-on-error",
)
MATH_FUNCTIONS = "atan cos exp fabs floor fmax fmin fmod sin sqrt tanh".split()
SHARED_WORDS = frozenset(
    "_Bool const define double else float for if int return static struct typedef unsigned void while".split()
    + "int16_t int32_t int64_t uint8_t checked_int16_t checked_int32_t".split()
    + [name + suffix for name in MATH_FUNCTIONS for suffix in ("", "f")]
)
IDENTIFIER = re.compile(r"\b[A-Za-z_]\w*")
INCLUDE = re.compile(r"^#include .*\n", re.MULTILINE)
STATIC_LOCAL = re.compile(r"^ +static .*\n", re.MULTILINE)
NARROWING = re.compile(r"\((int16_t|int32_t)\)\(")


class DriverError(Exception):
    """The test itself could not be built or run."""


@dataclass(frozen=True)
class Observation:
    build: str
    fault: str | None = None
    extremes: dict[str, tuple[float, float]] = field(default_factory=dict)


def fusing_flags() -> tuple[str, ...] | None:
    machine, cpu_info = platform.machine().lower(), Path("/proc/cpuinfo")
    if machine in ("aarch64", "arm64"):
        return ("-ffp-contract=fast",)
    if machine in ("x86_64", "amd64") and cpu_info.exists() and "fma" in cpu_info.read_text().split():
        return ("-mfma", "-ffp-contract=fast")
    return None


def subject(program: Program) -> str:
    """Returns the program under names of its own, with static locals hoisted to where the harness can see them."""

    def renamed(text: str) -> str:
        return IDENTIFIER.sub(lambda word: word[0] if word[0] in SHARED_WORDS else f"p{program.number}_{word[0]}", text)

    source = NARROWING.sub(r"checked_\1(", INCLUDE.sub("", program.source))
    source = "".join(STATIC_LOCAL.findall(source)) + STATIC_LOCAL.sub("", source)
    inputs = [f"{{&{renamed(i.name)}, type_{i.c_type}, {i.lower}, {i.upper}, {i.rest}}}" for i in program.inputs]
    variables = [
        f"{{&{renamed(v.lvalue)}, type_{v.c_type}, {v.length or 1}, {v.exists_after_init:d}}}"
        for v in program.variables
    ]
    return (
        f"{renamed(source + program.caller)}"
        f"static const Subject subject_{program.number} = {{\n"
        f"  {program.number}, {renamed('call_init, call_step')},\n"
        f"  {len(inputs)}, {len(variables)}, {len(program.thresholds)},\n"
        f"  (const Input[]){{{', '.join(inputs)}}},\n"
        f"  (const Variable[]){{{', '.join(variables)}}},\n"
        f"  (const double[]){{{', '.join(map(str, program.thresholds)) or 0}}}}};\n"
    )


def output_of(*command: str | Path) -> str:
    process = subprocess.run(command, capture_output=True, text=True)
    if process.returncode != 0:
        raise DriverError(f"{' '.join(map(str, command))} ended with {process.returncode}:\n{process.stderr[:4000]}")
    return process.stdout


def read_observation(build: str, program: Program, line: str) -> Observation:
    number, outcome, rest = line.split(" ", 2)
    if int(number) != program.number:
        raise DriverError(f"expected program {program.number} from the harness, and got: {line}")
    if outcome == "fault":
        return Observation(build, fault=rest)
    values = [float.fromhex(word) for word in rest.split()]
    return Observation(build, extremes=dict(zip(program.scalar_names(), zip(values[::2], values[1::2]), strict=True)))


class Driver:
    def __init__(self, compiler: str, folder: Path) -> None:
        self._compiler = compiler
        self._folder = folder
        self._harness = folder / "harness.o"
        self.builds = {"unfused": ("-ffp-contract=off", *TRAPS)}
        if fused := fusing_flags():
            self.builds["fused"] = (*fused, *TRAPS)
        output_of(compiler, "-O2", "-c", HERE / "harness.c", "-o", self._harness)

    def observe(self, programs: Sequence[Program]) -> dict[int, list[Observation]]:
        observations: dict[int, list[Observation]] = {program.number: [] for program in programs}
        if not programs:
            return observations
        executable = self._folder / f"batch_{programs[0].number}"
        unit = executable.with_suffix(".c")
        addresses = "".join(f"&subject_{program.number}, " for program in programs)
        subjects = "".join(map(subject, programs))
        unit.write_text(f'#include "harness.h"\n{subjects}const Subject *const subjects[] = {{{addresses}0}};\n')
        for build, flags in self.builds.items():
            output_of(self._compiler, "-O2", *flags, "-I", HERE, unit, self._harness, "-lm", "-o", executable)
            for program, line in zip(programs, output_of(executable).splitlines(), strict=True):
                observations[program.number].append(read_observation(build, program, line))
        return observations
