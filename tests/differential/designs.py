"""Chooses what program k of a seed is."""

from random import Random

import fixed_point
import linear
import nonlinear
from expressions import guarded_expressions
from program import Program
from spellings import Signal, Writer

TAME_SHARE = 0.7
FIXED_POINT_SHARE = 0.2
INPUT_PEAKS = (0.125, 1, 1, 1, 2, 10, 100, 4096)
SINGLE_BLOCKS = (*linear.BLOCKS, *nonlinear.BLOCKS)


def composition(writer: Writer, u: Signal) -> Signal:
    """Blocks in series or side by side, in a loop that is closed, if at all, through a clamp unless wild."""
    random = writer.random
    fed_back = writer.state("fed_back", u.peak) if random.random() < 0.25 else None
    if fed_back:
        returned = writer.clamp(fed_back, -u.peak, u.peak) if writer.tame else fed_back
        u = u.then(writer.local("error", f"{u} - {writer.number(random.uniform(0.05, 1))} * {returned}"))
    blocks = [block for block in SINGLE_BLOCKS if block is not linear.cascade]
    out = random.choice(blocks)(writer, u)
    for block in random.choices(blocks, k=random.randint(1, 2)):
        in_series = random.random() < 0.7
        out = block(writer, out) if in_series else u.then(writer.local("mixed", f"{out} - {block(writer, u)}"))
    if fed_back:
        writer.line(f"{fed_back} = {out};")
    return out


FLOATING_DESIGNS = (*SINGLE_BLOCKS, *[composition, guarded_expressions] * 4)


def generate(seed: int, number: int) -> Program:
    random = Random(f"{seed}/{number}")
    tame = random.random() < TAME_SHARE
    if random.random() < FIXED_POINT_SHARE:
        writer, design = Writer(random, "int32_t", tame), random.choice(fixed_point.DESIGNS)
        return writer.finish(number, design.__name__, design(writer))
    writer, block = Writer(random, random.choice(["float", "double"]), tame), random.choice(FLOATING_DESIGNS)
    return writer.finish(number, block.__name__, block(writer, writer.signal(random.choice(INPUT_PEAKS))))
