"""Writes a controller as C, choosing at random among ways to say the same thing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from random import Random

from program import Input, Program, Variable

STORAGES = ("global", "file static", "struct", "static local", "argument")
LIMITERS = ("if-chain", "ternary", "library", "helper", "macro")
SUMS = ("unrolled", "loop", "pointer walk")


@dataclass(frozen=True)
class Signal:
    text: str
    peak: float
    certain: bool = False  # whether the peak is a bound, or only an order of magnitude

    def __str__(self) -> str:
        return self.text

    def then(self, text: str) -> "Signal":
        return Signal(text, self.peak)


@dataclass(frozen=True)
class State:
    name: str
    c_type: str
    initial: tuple[str, ...]
    length: int | None

    def declaration(self) -> str:
        return f"{self.c_type} {self.name}" + ("" if self.length is None else f"[{self.length}]")

    def initializer(self) -> str:
        if not self.initial:
            return ""
        return self.initial[0] if self.length is None else "{" + ", ".join(self.initial) + "}"


class Writer:
    """Collects the declarations and statements of one controller that computes in `c_type`."""

    def __init__(self, random: Random, c_type: str, tame: bool) -> None:
        self.random = random
        self.c_type = c_type
        self.tame = tame
        self.floating = c_type in ("float", "double")
        self._storage = random.choice(STORAGES)
        self._limiter = random.choice(LIMITERS)
        self._sum = random.choice(SUMS)
        self._starts_at_zero = random.random() < 0.6
        self._suffix = "f" if c_type == "float" and random.random() < 0.9 else ""
        self._inputs: list[Input] = []
        self._states: list[State] = []
        self._thresholds: list[float] = []
        self._definitions: list[str] = []
        self._init: list[str] = []
        self._step: list[str] = []
        self._depth = 1
        self._names = 0

    def fresh(self, stem: str) -> str:
        self._names += 1
        return f"{stem}_{self._names}"

    def number(self, value: float) -> str:
        text = repr(float(f"{value:.9g}")) + self._suffix if self.floating else str(round(value))
        return f"({text})" if text.startswith("-") else text

    def threshold(self, value: float) -> str:
        self._thresholds.append(value)
        return self.number(value)

    def call(self, function: str, *arguments: object) -> str:
        return f"{function}{self._suffix}({', '.join(map(str, arguments))})"

    def line(self, text: str) -> None:
        self._step.append("  " * self._depth + text)

    @contextmanager
    def block(self, head: str) -> Iterator[None]:
        self.line(head + " {")
        self._depth += 1
        yield
        self._depth -= 1
        self.line("}")

    def local(self, stem: str, value: object, c_type: str | None = None) -> str:
        name = self.fresh(stem)
        self.line(f"{c_type or self.c_type} {name} = {value};")
        return name

    def input(self, stem: str, c_type: str, lower: float, upper: float, rest: float | None = None) -> str:
        name = self.fresh(stem) if self._inputs else stem
        self._inputs.append(Input(name, c_type, lower, upper, (lower + upper) / 2 if rest is None else rest))
        return name

    def signal(self, peak: float, c_type: str | None = None) -> Signal:
        # Quarters of the peak, so that both ends are exact in float.
        lower, upper = self.random.choice([(-1, 1)] * 4 + [(0, 1), (-0.25, 1), (0.5, 1), (-1, -0.25), (-1, 0.5)])
        ends = (lower * peak, upper * peak) if self.floating else (int(lower * peak), int(upper * peak))
        return Signal(self.input("u", c_type or self.c_type, *ends), peak, certain=True)

    def flag(self, stem: str, rest: int) -> str:
        return self.input(stem, self.random.choice(["_Bool", "uint8_t", "int"]), 0, 1, rest)

    def state(self, stem: str, spread: float = 0, length: int | None = None, c_type: str | None = None) -> str:
        """Declares a state that starts within `spread` of zero, and returns how the step refers to it."""
        count = 0 if self._starts_at_zero or not spread else min(length or 1, 4)
        initial = tuple(self.number(self.random.uniform(-spread, spread)) for _ in range(count))
        self._states.append(State(self.fresh(stem), c_type or self.c_type, initial, length))
        return self._prefix() + self._states[-1].name

    def table(self, stem: str, values: Sequence[float]) -> str:
        name = self.fresh(stem)
        self._define(f"static const {self.c_type} {name}[{len(values)}] = {{{', '.join(map(self.number, values))}}};")
        return name

    def set_in_init(self, stem: str, value: str) -> str:
        name = self.fresh(stem)
        self._define(f"static {self.c_type} {name};")
        self._init.append(f"  {name} = {value};")
        return name

    def clamp(self, value: object, lower: float, upper: float) -> str:
        low, high = self.threshold(lower), self.threshold(upper)
        name = self.local("limited", value)
        if self._limiter == "if-chain":
            self.line(f"if ({name} > {high}) {name} = {high};")
            self.line(f"{self.random.choice(['else ', ''])}if ({name} < {low}) {name} = {low};")
        elif self._limiter == "library" and self.floating:
            self.line(f"{name} = {self.call('fmin', self.call('fmax', name, low), high)};")
        elif self._limiter == "helper":
            kind = self.c_type
            self._define(
                f"static {kind} saturate({kind} v, {kind} low, {kind} high) {{\n"
                "  if (v < low) return low;\n  if (v > high) return high;\n  return v;\n}"
            )
            self.line(f"{name} = saturate({name}, {low}, {high});")
        elif self._limiter == "macro":
            self._define("#define LIMIT(v, low, high) ((v) < (low) ? (low) : (v) > (high) ? (high) : (v))")
            self.line(f"{name} = LIMIT({name}, {low}, {high});")
        else:
            self.line(f"{name} = {name} >= {high} ? {high} : {name} <= {low} ? {low} : {name};")
        return name

    def within_peak(self, signal: Signal) -> Signal:
        if signal.certain:
            return signal
        return replace(signal, text=self.clamp(signal, -signal.peak, signal.peak), certain=True)

    def magnitude(self, value: object) -> str:
        if self._limiter == "library" and self.floating:
            return self.call("fabs", value)
        name = self.local("magnitude", value)
        if self._limiter != "if-chain":
            return f"({name} < 0 ? -{name} : {name})"
        self.line(f"if ({name} < 0) {name} = -{name};")
        return name

    def dead_zone(self, value: object, width: float) -> str:
        name = self.local("excess", value)
        if self._limiter in ("library", "helper", "macro"):
            return f"({name} - {self.clamp(name, -width, width)})"
        low, high = self.threshold(-width), self.threshold(width)
        if self._limiter == "ternary":
            return f"({name} > {high} ? {name} - {high} : {name} < {low} ? {name} - {low} : 0)"
        self.line(f"if ({name} > {high}) {name} -= {high};")
        self.line(f"else if ({name} < {low}) {name} -= {low};")
        self.line(f"else {name} = 0;")
        return name

    def weighted(self, weights: Sequence[float], terms: Sequence[object]) -> str:
        return " + ".join(f"{self.number(weight)} * {term}" for weight, term in zip(weights, terms, strict=True))

    def dot(self, weights: Sequence[float], array: str) -> str:
        count = len(weights)
        if self._sum == "unrolled":
            return self.local("sum", self.weighted(weights, [f"{array}[{index}]" for index in range(count)]))
        table, total = self.table("weights", weights), self.local("sum", 0)
        if self._sum == "loop":
            self.line(f"for (int i = 0; i < {count}; i++) {total} += {table}[i] * {array}[i];")
        else:
            self.line(f"for (const {self.c_type} *w = {table}, *p = {array}; w != {table} + {count};)")
            self.line(f"  {total} += *w++ * *p++;")
        return total

    def shift_in(self, array: str, length: int, value: object) -> None:
        if self._sum == "unrolled":
            for index in range(length - 1, 0, -1):
                self.line(f"{array}[{index}] = {array}[{index - 1}];")
        elif self._sum == "loop":
            self.line(f"for (int i = {length - 1}; i > 0; i--) {array}[i] = {array}[i - 1];")
        else:
            self.line(f"for ({self.c_type} *p = {array} + {length - 1}; p > {array}; p--) *p = p[-1];")
        self.line(f"{array}[0] = {value};")

    def advance(self, counter: str, period: int) -> None:
        spellings = [
            f"{counter} = ({counter} + 1) % {period};",
            f"if (++{counter} >= {period}) {counter} = 0;",
            f"{counter} = {counter} == {period - 1} ? 0 : {counter} + 1;",
        ]
        if period.bit_count() == 1:
            spellings.append(f"{counter} = ({counter} + 1) & {period - 1};")
        self.line(self.random.choice(spellings))

    def finish(self, number: int, family: str, output: Signal) -> Program:
        file_scope, static_locals, assignments = self._declare_states()
        inputs = [f"{each.c_type} {each.name}" for each in self._inputs]
        ports = [f"{declaration};" for declaration in (*inputs, f"{self.c_type} y")]
        if self._storage == "argument":
            init_head, step_head = "void init(Controller *self)", f"{self.c_type} step(Controller *self, "
            step_head += ", ".join(inputs) + ")"
            result = f"  return {output};"
            arguments = ", ".join(each.name for each in self._inputs)
            caller = ["static Controller instance;", *ports]
            init_call, step_call = "init(&instance)", f"y = step(&instance, {arguments})"
        else:
            init_head, step_head, result = "void init(void)", "void step(void)", f"  y = {output};"
            file_scope += ports
            caller, init_call, step_call = [], "init()", "step()"
        caller += [f"static void call_init(void) {{ {init_call}; }}", f"static void call_step(void) {{ {step_call}; }}"]
        source = ["#include <math.h>", "#include <stdint.h>", *file_scope, *self._definitions]
        source += [init_head + " {", *assignments, *self._init, "}"]
        source += [step_head + " {", *static_locals, *self._step, result, "}"]
        return Program(
            number=number,
            family=family,
            tame=self.tame,
            source="\n".join(source) + "\n",
            caller="\n".join(caller) + "\n",
            inputs=tuple(self._inputs),
            variables=self._variables(),
            thresholds=tuple(dict.fromkeys(self._thresholds)),
        )

    def _define(self, text: str) -> None:
        if text not in self._definitions:
            self._definitions.append(text)

    def _prefix(self) -> str:
        return {"struct": "instance.", "argument": "self->"}.get(self._storage, "")

    def _variables(self) -> tuple[Variable, ...]:
        reported = "step::" if self._storage == "static local" else self._prefix()
        owner = "instance." if self._prefix() else ""
        returns = self._storage == "argument"
        output = Variable("return" if returns else "y", "y", self.c_type, exists_after_init=not returns)
        return output, *(Variable(reported + s.name, owner + s.name, s.c_type, s.length) for s in self._states)

    def _declare_states(self) -> tuple[list[str], list[str], list[str]]:
        """Returns the lines for file scope, for the top of the step, and for init."""
        assignments = [
            f"  {self._prefix()}{state.name}{'' if state.length is None else f'[{index}]'} = {value};"
            for state in self._states
            for index, value in enumerate(state.initial)
        ]
        plain = [f"{state.declaration()};" for state in self._states]
        initialized = [f"{s.declaration()}{' = ' if s.initial else ''}{s.initializer()};" for s in self._states]
        if self._prefix():
            record = ["typedef struct {", *(f"  {line}" for line in plain), "} Controller;"]
            return record + (["static Controller instance;"] if self._storage == "struct" else []), [], assignments
        if self._storage == "static local":
            return [], [f"  static {line}" for line in initialized], []
        linkage = "static " if self._storage == "file static" else ""
        if self.random.random() < 0.5:
            return [linkage + line for line in initialized], [], []
        return [linkage + line for line in plain], [], assignments
