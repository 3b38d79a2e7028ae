"""Small random programs of guarded assignments."""

from collections.abc import Sequence

from linear import signed
from spellings import Signal, Writer


class Expressions:
    def __init__(self, writer: Writer, states: Sequence[str], inputs: Sequence[Signal]) -> None:
        self._writer = writer
        self._states = states
        self._inputs = inputs
        self._peak = inputs[0].peak

    def guard(self) -> str:
        random = self._writer.random
        left, right = random.sample([*self._states, *map(str, self._inputs)], 2)
        level = self._writer.threshold(random.choice([0, 1, random.uniform(-1, 1)]) * self._peak)
        test = f"{left} {random.choice(['<', '<=', '>', '>=', '<', '>', '==', '!='])} {random.choice([right, level])}"
        return test if random.random() < 0.8 else f"({test} {random.choice(['&&', '||'])} {self.guard()})"

    def value(self, gain: float, depth: int) -> str:
        """Returns e with |e| <= gain * max |state| + constant, if the writer is tame."""
        writer, random = self._writer, self._writer.random
        if depth == 0:
            return f"({writer.number(signed(random, gain))} * {random.choice([*self._states * 2, *self._inputs])})"

        def operand(share: float = 1) -> str:
            return self.value(gain * share, random.randrange(depth))

        share, any_signal = random.uniform(0.1, 0.9), random.choice([*self._states, *self._inputs])
        forms = [
            lambda: f"({operand(share)} + {operand(1 - share)})",
            lambda: f"({operand(share)} - {operand(1 - share)})",
            lambda: f"({operand()} + {writer.number(random.uniform(-1, 1) * self._peak)})",
            lambda: f"({self.guard()} ? {operand()} : {operand()})",
            lambda: writer.call(random.choice(["fmin", "fmax"]), operand(), operand()),
            lambda: writer.call(random.choice(["tanh", "sin"]), operand(3)),
            lambda: writer.magnitude(operand()),
            lambda: writer.clamp(operand(3), -self._peak, random.uniform(0, 2) * self._peak),
            lambda: f"({operand()} * {writer.call('cos', any_signal)})",
            lambda: f"({operand()} / (1 + {any_signal} * {any_signal}))",
        ]
        if not writer.tame:
            forms += [
                lambda: f"({operand()} * {any_signal})",
                lambda: f"({operand()} / ({any_signal} + {writer.threshold(random.choice([0, 1, 3]) * self._peak)}))",
                lambda: writer.call(random.choice(["sqrt", "exp", "floor"]), operand()),
            ]
        return random.choice(forms)()

    def assign(self, state: str) -> None:
        random = self._writer.random
        gain = random.uniform(0.3, 0.95 if self._writer.tame else 1.6)
        drive = self._writer.weighted([random.uniform(-1, 1)], [random.choice(self._inputs)])
        self._writer.line(f"{state} = {self.value(gain, random.randint(1, 3))} + {drive};")


def guarded_expressions(writer: Writer, u: Signal) -> Signal:
    random = writer.random
    states = [writer.state("x", u.peak) for _ in range(random.randint(1, 3))]
    expressions = Expressions(writer, states, [u, writer.signal(u.peak)] if random.random() < 0.4 else [u])
    for state in states:
        expressions.assign(state)
        if random.random() < 0.5:
            for head in [f"if ({expressions.guard()})", "else"][: random.randint(1, 2)]:
                with writer.block(head):
                    expressions.assign(random.choice(states))
    return u.then(" + ".join(states))
