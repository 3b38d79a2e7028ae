"""Linear blocks. A tame one has all its poles well inside the unit circle."""

import math
from random import Random

from spellings import Signal, Writer

Matrix = list[list[float]]


def pole_radius(writer: Writer, slowest: float = 0.995) -> float:
    random = writer.random
    if not writer.tame and random.random() < 0.7:
        return random.choice([1.0, 1 + 10 ** random.uniform(-7, -0.5), 1 - 10 ** random.uniform(-8, -2.5)])
    return 1 - 10 ** random.uniform(math.log10(1 - slowest), -0.1)


def signed(random: Random, value: float) -> float:
    return value if random.random() < 0.75 else -value


def pole_pair(writer: Writer, slowest: float = 0.99) -> tuple[float, float]:
    """Returns a1 and a2 of z^2 + a1 z + a2."""
    radius = pole_radius(writer, slowest)
    if writer.random.random() < 0.2:
        other = writer.random.choice([radius, writer.random.uniform(-0.9, 0.9)])
        return -(radius + other), radius * other
    return -2 * radius * math.cos(writer.random.uniform(0.05, 3.0)), radius * radius


def numerator(random: Random, a1: float, a2: float) -> list[float]:
    low, high, band = (1 + a1 + a2) / 4, (1 - a1 + a2) / 4, (1 - a2) / 2
    arbitrary = [random.uniform(-1, 1) for _ in range(3)]
    return random.choice([[low, 2 * low, low], [high, -2 * high, high], [band, 0, -band], arbitrary])


def matrix_of_norm(random: Random, order: int, norm: float) -> Matrix:
    """Returns a diagonal matrix times plane rotations, so that its largest singular value is `norm`."""
    gains = [norm] + [norm * random.uniform(0.5, 1) for _ in range(order - 1)]
    matrix = [[gains[row] * (row == column) for column in range(order)] for row in range(order)]
    for _ in range(2 * order):
        first, second = random.sample(range(order), 2)
        angle = random.uniform(-1, 1)
        cosine, sine = math.cos(angle), math.sin(angle)
        for row in matrix:
            row[first], row[second] = cosine * row[first] - sine * row[second], sine * row[first] + cosine * row[second]
    return matrix


def update_vector(writer: Writer, matrix: Matrix, state: str, u: Signal) -> None:
    rows = [writer.dot(row, state) for row in matrix]
    for index, row in enumerate(rows):
        writer.line(f"{state}[{index}] = {row} + {writer.number(writer.random.uniform(-1, 1))} * {u};")


def first_order(writer: Writer, u: Signal) -> Signal:
    x, pole = writer.state("lag", 3 * u.peak), pole_radius(writer, 0.999)
    form = writer.random.randrange(4)
    if form == 0:
        writer.line(f"{x} += {writer.number(1 - pole)} * ({u} - {x});")
    elif form == 1:
        decay = writer.set_in_init("decay", writer.call("exp", writer.number(math.log(pole))))
        writer.line(f"{x} = {decay} * {x} + (1 - {decay}) * {u};")
    elif form == 2:
        previous = writer.state("previous", u.peak)
        writer.line(f"{x} = {writer.number(pole)} * ({x} + {u} - {previous});")
        writer.line(f"{previous} = {u};")
    else:
        offset = writer.number(writer.random.choice([0, 0.1, -0.5]) * u.peak)
        writer.line(f"{x} = {writer.weighted([signed(writer.random, pole), 0.3], [x, u])} + {offset};")
    return u.then(x)


def biquad_df1(writer: Writer, u: Signal) -> Signal:
    a1, a2 = pole_pair(writer)
    x1, x2, y1, y2 = (writer.state(stem, u.peak) for stem in ("in1", "in2", "out1", "out2"))
    out = writer.local("out", writer.weighted([*numerator(writer.random, a1, a2), -a1, -a2], [u, x1, x2, y1, y2]))
    writer.line(f"{x2} = {x1}; {x1} = {u}; {y2} = {y1}; {y1} = {out};")
    return u.then(out)


def biquad_df2(writer: Writer, u: Signal) -> Signal:
    a1, a2 = pole_pair(writer)
    w = writer.state("w", u.peak, 2)
    node = writer.local("node", f"{u} - {writer.dot([a1, a2], w)}")
    out = writer.local("out", writer.weighted(numerator(writer.random, a1, a2), [node, f"{w}[0]", f"{w}[1]"]))
    writer.shift_in(w, 2, node)
    return u.then(out)


def biquad_df2t(writer: Writer, u: Signal) -> Signal:
    a1, a2 = pole_pair(writer)
    b0, b1, b2 = numerator(writer.random, a1, a2)
    z = writer.state("z", u.peak, 2)
    out = writer.local("out", f"{writer.number(b0)} * {u} + {z}[0]")
    writer.line(f"{z}[0] = {writer.weighted([b1, -a1], [u, out])} + {z}[1];")
    writer.line(f"{z}[1] = {writer.weighted([b2, -a2], [u, out])};")
    return u.then(out)


def state_space(writer: Writer, u: Signal) -> Signal:
    random, order = writer.random, writer.random.randint(2, 6)
    matrix = matrix_of_norm(random, order, pole_radius(writer) * (1 if writer.tame else random.uniform(1, 1.3)))
    # A diagonal change of coordinates keeps the poles and spoils the scaling.
    units = [10 ** random.uniform(-1, 1) for _ in range(order)]
    matrix = [[matrix[i][j] * units[i] / units[j] for j in range(order)] for i in range(order)]
    x = writer.state("x", u.peak, order)
    out = writer.dot([random.uniform(-1, 1) for _ in range(order)], x)
    update_vector(writer, matrix, x, u)
    return u.then(out)


def fir(writer: Writer, u: Signal) -> Signal:
    length = writer.random.randint(2, 16)
    taps = writer.state("taps", u.peak, length)
    writer.shift_in(taps, length, u)
    return u.then(writer.dot([writer.random.uniform(-2, 2) / length for _ in range(length)], taps))


def cascade(writer: Writer, u: Signal) -> Signal:
    section = writer.random.choice([first_order, biquad_df1, biquad_df2, biquad_df2t])
    for _ in range(writer.random.randint(2, 4)):
        u = section(writer, u)
    return u


def ring_buffer(writer: Writer, u: Signal) -> Signal:
    random, length = writer.random, writer.random.choice([3, 4, 5, 8, 12, 16, 32])
    ring, head = writer.state("ring", u.peak, length), writer.state("head", c_type=random.choice(["int", "unsigned"]))
    if random.random() < 0.6:
        delayed = f"{ring}[({head} + {random.randrange(length)}) % {length}]"
        out = writer.local("out", f"{u} + {writer.number(signed(random, pole_radius(writer, 0.95)))} * {delayed}")
        writer.line(f"{ring}[{head}] = {out};")
    else:
        writer.line(f"{ring}[{head}] = {u};")
        out = writer.local("mean", 0)
        writer.line(f"for (int i = 0; i < {length}; i++) {out} += {ring}[i] / {length};")
    writer.advance(head, length + (not writer.tame and random.random() < 0.3))
    return u.then(out)


def pid(writer: Writer, u: Signal) -> Signal:
    random = writer.random
    integral, slope, previous = (writer.state(stem, u.peak) for stem in ("integral", "slope", "previous"))
    error = writer.local("error", f"{u} - {writer.signal(u.peak)}" if random.random() < 0.5 else u)
    writer.line(f"{integral} = {writer.weighted([pole_radius(writer, 0.999), 0.01], [integral, error])};")
    writer.line(f"{slope} = {writer.weighted([random.uniform(0, 0.9), 2], [slope, f'({error} - {previous})'])};")
    writer.line(f"{previous} = {error};")
    return u.then(writer.local("command", f"{writer.number(random.uniform(0.1, 5))} * {error} + {integral} + {slope}"))


BLOCKS = (first_order, biquad_df1, biquad_df2, biquad_df2t, state_space, fir, cascade, ring_buffer, pid)
