"""Floating-point blocks with limits, modes and curves. A tame one is bounded for every bounded input."""

import math
from collections.abc import Callable

from linear import first_order, matrix_of_norm, pole_pair, pole_radius, signed, update_vector
from spellings import Signal, Writer


def limits(writer: Writer, u: Signal) -> tuple[float, float]:
    upper = u.peak * writer.random.uniform(0.2, 3)
    return upper * writer.random.choice([-1, -1, -0.4, 0]), upper


def feedback_through(writer: Writer, u: Signal, curve: Callable[[str], str]) -> Signal:
    """x' = a x + b curve(x) + c u, bounded if |curve(x)| <= |x| + constant and |a| + |b| < 1."""
    random, x = writer.random, writer.state("x", 2 * u.peak)
    total, share = pole_radius(writer, 0.98), random.uniform(0.1, 0.9)
    weights = [signed(random, total * share), -signed(random, total * (1 - share)), random.uniform(0.05, 1)]
    writer.line(f"{x} = {writer.weighted(weights, [x, curve(x), u])};")
    return u.then(x)


def clamp(writer: Writer, u: Signal) -> Signal:
    if writer.random.random() < 0.5:
        return feedback_through(writer, u, lambda x: writer.clamp(x, *limits(writer, u)))
    a1, a2 = pole_pair(writer)
    w = writer.state("w", u.peak, 2)
    writer.shift_in(w, 2, writer.clamp(f"{u} - {writer.dot([a1, a2], w)}", *limits(writer, u)))
    return u.then(f"{w}[0]")


def dead_zone(writer: Writer, u: Signal) -> Signal:
    return feedback_through(writer, u, lambda x: writer.dead_zone(x, u.peak * writer.random.uniform(0.01, 1)))


def absolute_value(writer: Writer, u: Signal) -> Signal:
    if writer.random.random() < 0.6:
        return feedback_through(writer, u, writer.magnitude)
    envelope, level = writer.state("envelope", u.peak), writer.local("level", writer.magnitude(u))
    writer.line(f"{envelope} = {level} > {envelope} ? {level} : {writer.number(pole_radius(writer))} * {envelope};")
    return u.then(envelope)


def tanh_or_sin(writer: Writer, u: Signal) -> Signal:
    return feedback_through(writer, u, lambda x: writer.call(writer.random.choice(["tanh", "sin", "cos", "atan"]), x))


def rate_limiter(writer: Writer, u: Signal) -> Signal:
    x, rise = writer.state("ramp", 2 * u.peak), u.peak * 10 ** writer.random.uniform(-2.5, -0.3)
    fall = rise * writer.random.choice([1, 1, 0.3, 4])
    change = f"{u} - {x}" if writer.tame else f"{u} - {writer.number(writer.random.choice([-1, 0, 0.5, 2.5]))} * {x}"
    writer.line(f"{x} += {writer.clamp(change, -fall, rise)};")
    return u.then(x)


def pi_terms(writer: Writer, u: Signal) -> tuple[str, str, str]:
    """Returns the integrator, its increment and the command before any limit."""
    integral = writer.state("integral", u.peak)
    increment = f"{writer.number(10 ** writer.random.uniform(-2.5, -0.5))} * {u}"
    wanted = writer.local("wanted", f"{writer.number(writer.random.uniform(0.1, 3))} * {u} + {integral}")
    return integral, increment, wanted


def pi_clamped(writer: Writer, u: Signal) -> Signal:
    integral, increment, wanted = pi_terms(writer, u)
    if writer.tame:
        writer.line(f"{integral} = {writer.clamp(f'{integral} + {increment}', *limits(writer, u))};")
    else:
        writer.line(f"{integral} += {increment};")
        if writer.random.random() < 0.7:
            writer.line(f"if ({integral} > {writer.threshold(u.peak)}) {integral} = {writer.number(u.peak)};")
    return u.then(writer.clamp(wanted, *limits(writer, u)))


def pi_conditional(writer: Writer, u: Signal) -> Signal:
    integral, increment, wanted = pi_terms(writer, u)
    lower, upper = limits(writer, u)
    command, low, high = writer.clamp(wanted, lower, upper), writer.number(lower), writer.number(upper)
    sound = [
        f"{wanted} > {low} && {wanted} < {high}",
        f"{command} == {wanted}",
        f"!(({wanted} > {high} && {u} > 0) || ({wanted} < {low} && {u} < 0))",
    ]
    doubtful = [f"{wanted} < {high}", f"!(({wanted} > {high} && {u} < 0) || ({wanted} < {low} && {u} > 0))"]
    writer.line(f"if ({writer.random.choice(sound if writer.tame else doubtful)}) {integral} += {increment};")
    return u.then(command)


def pi_back_calculation(writer: Writer, u: Signal) -> Signal:
    integral, increment, wanted = pi_terms(writer, u)
    command = writer.clamp(wanted, *limits(writer, u))
    tracking = writer.random.uniform(0.01, 1) if writer.tame else writer.random.choice([-0.01, 1e-6, 1.5, 1.99, 2, 2.1])
    writer.line(f"{integral} += {increment} + {writer.number(tracking)} * ({command} - {wanted});")
    return u.then(command)


def reset(writer: Writer, u: Signal) -> Signal:
    x = writer.state("x", u.peak, 2)
    with writer.block(f"if ({writer.flag('reset', rest=0)})"):
        start = writer.random.choice(["0", str(u), writer.number(5 * u.peak)])
        writer.line(f"{x}[0] = {start}; {x}[1] = {writer.random.choice(['0', start])};")
    writer.shift_in(x, 2, writer.local("next", f"{u} - {writer.dot(pole_pair(writer), x)}"))
    return u.then(f"{x}[0]")


def enable(writer: Writer, u: Signal) -> Signal:
    x = writer.state("x", u.peak, 2)
    with writer.block(f"if ({writer.flag('enable', rest=1)})"):
        writer.shift_in(x, 2, writer.local("next", f"{u} - {writer.dot(pole_pair(writer), x)}"))
    if not writer.tame and writer.random.random() < 0.5:
        writer.line(f"else {x}[1] = -{x}[1];")
    return u.then(f"{x}[0]")


def switched_gains(writer: Writer, u: Signal) -> Signal:
    """Every tame mode contracts the Euclidean norm, so any order of modes does."""
    random, x = writer.random, writer.state("x", u.peak, 2)
    by_input = random.random() < 0.6
    condition = writer.flag("mode", rest=0) if by_input else f"{x}[1] > {writer.threshold(random.random() * u.peak)}"
    for head in (f"if ({condition})", "else"):
        with writer.block(head):
            if writer.tame:
                update_vector(writer, matrix_of_norm(random, 2, pole_radius(writer, 0.98)), x, u)
            else:
                a1, a2 = pole_pair(writer)
                update_vector(writer, [[-a1 / 1.2, -a2 / 1.44], [1, 0]], x, u)
    return u.then(f"{x}[0]")


def rate_counter(writer: Writer, u: Signal) -> Signal:
    period, tick, held = writer.random.randint(2, 10), writer.state("tick", c_type="int"), writer.state("held", u.peak)
    fast = first_order(writer, u)
    with writer.block(f"if ({tick} == {writer.random.randrange(period)})"):
        writer.line(f"{held} = {first_order(writer, fast)};")
    writer.advance(tick, period)
    return u.then(held)


def table_lookup(writer: Writer, u: Signal) -> Signal:
    random, u, cells = writer.random, writer.within_peak(u), writer.random.randint(2, 12)
    table = writer.table("curve", [random.uniform(-u.peak, u.peak) for _ in range(cells + 1)])
    position = writer.local("position", f"({u} + {writer.number(u.peak)}) * {writer.number(cells / (2 * u.peak))}")
    cell = writer.local("cell", f"(int){position}", "int")
    if writer.tame or random.random() < 0.3:
        writer.line(f"if ({cell} > {cells - 1}) {cell} = {cells - 1};")
    slope = f" + ({position} - {cell}) * ({table}[{cell} + 1] - {table}[{cell}])" if random.random() < 0.7 else ""
    return first_order(writer, u.then(writer.local("value", f"{table}[{cell}]{slope}")))


def varying_gain(writer: Writer, u: Signal) -> Signal:
    random, x = writer.random, writer.state("x", 2 * u.peak)
    lower = random.choice([1 / 64, 1 / 8, 1 / 4] if writer.tame else [-1 / 64, 0, 1 / 8])
    gain = writer.input("gain", writer.c_type, lower, random.choice([0.5, 0.875, 1] if writer.tame else [1, 2, 2.5]))
    updates = [f"+= {gain} * ({u} - {x})", f"= (1 - {gain}) * {x} + {gain} * {u}", f"= ({x} + {u}) / (1 + {gain})"]
    writer.line(f"{x} {random.choice(updates)};")
    return u.then(x)


def wrapped_angle(writer: Writer, u: Signal) -> Signal:
    random, u, angle = writer.random, writer.within_peak(u), writer.state("angle", 3)
    half, turn = writer.number(math.pi), writer.number(math.tau)
    writer.line(f"{angle} += {writer.number(random.uniform(0.01, 3 if writer.tame else 12) / u.peak)} * {u};")
    form = random.randrange(4)
    if form == 0:
        writer.line(f"{angle} = {writer.call('fmod', angle, turn)};")
    elif form == 1:
        writer.line(f"{angle} -= {turn} * {writer.call('floor', f'{angle} / {turn}')};")
    else:
        keyword = "if" if form == 2 else "while"
        writer.line(f"{keyword} ({angle} >= {half}) {angle} -= {turn};")
        writer.line(f"{keyword} ({angle} < -{half}) {angle} += {turn};")
    return u.then(writer.local("projected", f"{u} * {writer.call('sin', angle)}"))


BLOCKS = (
    clamp,
    dead_zone,
    absolute_value,
    tanh_or_sin,
    rate_limiter,
    pi_clamped,
    pi_conditional,
    pi_back_calculation,
    reset,
    enable,
    switched_gains,
    rate_counter,
    table_lookup,
    varying_gain,
    wrapped_angle,
)
