"""Holds a report against what is known of the program and what was seen when it ran."""

from collections.abc import Iterator, Sequence

from analyzer import Analysis, Claim
from driver import Observation
from program import Program


def failures(program: Program, analysis: Analysis, observations: Sequence[Observation]) -> list[str]:
    if analysis.malfunction:
        return [analysis.malfunction]
    if analysis.verdict == "refuted" and program.tame:
        return ["a tame program is refuted: " + "; ".join(analysis.findings)]
    if analysis.verdict != "proved":
        return []
    if not observations:
        return ["proved, but never run"]
    return [
        *mismatches(program, analysis.claims),
        *(reason for observation in observations for reason in contradictions(analysis.claims, observation)),
    ]


def mismatches(program: Program, claims: Sequence[Claim]) -> Iterator[str]:
    """Finds where the report and the driver are not speaking of the same variables."""
    watched, driven = program.scalar_names(), {each.name: each for each in program.inputs}
    for claim in claims:
        if claim.role != "state":
            continue
        if claim.verdict != "proved" or claim.lower is None or claim.upper is None:
            yield f"{claim.name} has no proved bounds in a proved controller"
        elif claim.name in driven:
            if claim.lower > driven[claim.name].lower or claim.upper < driven[claim.name].upper:
                yield f"the bounds of the input {claim.name} do not cover its declared range"
        elif claim.name not in watched:
            yield f"{claim.name} is reported, but the driver does not watch it"
        elif claim.port == "input":
            yield f"{claim.name} is taken for an input"
    reported = {claim.name for claim in claims}
    yield from (f"{name} is missing from the report" for name in watched if name not in reported)
    if not any(claim.name == watched[0] and claim.role == "state" for claim in claims):
        yield f"the output {watched[0]} has no bounds"


def contradictions(claims: Sequence[Claim], observation: Observation) -> Iterator[str]:
    if observation.fault:
        yield f"proved, but in the {observation.build} build {observation.fault}"
    for claim in claims:
        if claim.name in observation.extremes and claim.lower is not None and claim.upper is not None:
            least, greatest = observation.extremes[claim.name]
            if not claim.lower <= least <= greatest <= claim.upper:
                yield (
                    f"{claim.name} is proved to stay in [{claim.lower}, {claim.upper}], "
                    f"but spans [{least}, {greatest}] in the {observation.build} build"
                )
