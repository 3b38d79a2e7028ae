"""A generated controller, and what the test knows about it without asking the analyzer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Input:
    name: str
    c_type: str
    lower: float
    upper: float
    rest: float  # held while the response to another input is measured


@dataclass(frozen=True)
class Variable:
    """A state or an output: a scalar, or an array if it has a length."""

    reported_name: str
    lvalue: str
    c_type: str
    length: int | None = None
    exists_after_init: bool = True  # a returned value does not

    def scalar_names(self) -> list[str]:
        if self.length is None:
            return [self.reported_name]
        return [f"{self.reported_name}[{index}]" for index in range(self.length)]


@dataclass(frozen=True)
class Program:
    number: int
    family: str
    tame: bool  # bounded and fault-free by construction
    source: str
    caller: str  # C that owns the arguments and defines call_init and call_step
    inputs: tuple[Input, ...]
    variables: tuple[Variable, ...]
    thresholds: tuple[float, ...]

    def scalar_names(self) -> list[str]:
        return [name for variable in self.variables for name in variable.scalar_names()]
