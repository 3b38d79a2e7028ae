"""Integer controllers. Each chooses its input range: one that fits its words if tame, up to any if wild.

A conversion that may narrow is always written `(int16_t)(...)` or `(int32_t)(...)`: the driver checks that form.
"""

from linear import pole_pair
from spellings import Signal, Writer

INT16_MAX = 2**15 - 1
INT32_MAX = 2**31 - 1
Q14 = 2**14


def sample(writer: Writer, safe_peak: float, c_type: str = "int16_t") -> Signal:
    factor = writer.random.uniform(0.2, 1) if writer.tame else writer.random.uniform(0.8, 5)
    return writer.signal(max(1, min(int(safe_peak * factor), INT16_MAX if c_type == "int16_t" else INT32_MAX)), c_type)


def peak_gain(a1: float, a2: float) -> float:
    """Returns the sum of |h| for 1 / (1 + a1/z + a2/z^2); its tail is negligible for poles within 0.96."""
    total, current, previous = 0.0, 1.0, 0.0
    for _ in range(500):
        total += abs(current)
        current, previous = -a1 * current - a2 * previous, current
    return total


def shift_lowpass(writer: Writer) -> Signal:
    shift = writer.random.randint(1, 8)
    u = sample(writer, INT32_MAX >> (shift + 1), "int32_t")
    x = writer.state("x", u.peak)
    updates = [f"({u} - {x}) >> {shift}", f"({u} - {x}) / {2**shift}", f"{u} - ({x} >> {shift})"]
    writer.line(f"{x} += {writer.random.choice(updates)};")
    return u.then(x)


def q15_lowpass(writer: Writer) -> Signal:
    u, weight = sample(writer, 30000), writer.random.randint(200, 30000)
    x, rounding = writer.state("x", u.peak, c_type="int16_t"), writer.random.choice(["", " + 16384"])
    keep = 2**15 - weight + (0 if writer.tame else writer.random.choice([0, 1, 100]))
    writer.line(f"{x} = (int16_t)(({writer.weighted([keep, weight], [x, u])}{rounding}) >> 15);")
    return u.then(x)


def q31_lowpass(writer: Writer) -> Signal:
    u, weight = sample(writer, 2**30 - 1, "int32_t"), writer.random.randint(2**23, 2**30)
    x = writer.state("x", u.peak)
    writer.line(f"{x} += (int32_t)(((int64_t){weight} * ({u} - {x})) >> 31);")
    return u.then(x)


def q14_biquad(writer: Writer) -> Signal:
    a1, a2 = (round(coefficient * Q14) for coefficient in pole_pair(writer, 0.95))
    # |w| <= peak_gain * (|b u| / Q14 + 1), the 1 being the truncation; b is chosen for a gain of at most 2.
    b = max(1, min(Q14, int(2 * Q14 / peak_gain(a1 / Q14, a2 / Q14))))
    saturates = writer.random.random() < 0.4
    u = sample(writer, 30000 if saturates else 12000)
    w1, w2 = (writer.state(stem, 5, c_type="int16_t") for stem in ("w1", "w2"))
    scaled = f"{writer.local('sum', writer.weighted([b, -a1, -a2], [u, w1, w2]))} >> 14"
    result = writer.clamp(scaled, -INT16_MAX - 1, INT16_MAX) if saturates else scaled
    writer.line(f"{w2} = {w1};")
    writer.line(f"{w1} = (int16_t)({result});")
    return u.then(w1)


def integer_fir(writer: Writer) -> Signal:
    weights = [writer.random.randint(-30000, 30000) for _ in range(writer.random.randint(2, 12))]
    u = sample(writer, INT32_MAX // (1 + sum(map(abs, weights))), "int32_t")
    taps = writer.state("taps", u.peak, len(weights))
    writer.shift_in(taps, len(weights), u)
    return u.then(f"{writer.dot(weights, taps)} >> 15")


def integer_window_sum(writer: Writer) -> Signal:
    length = writer.random.choice([4, 5, 8, 16])
    u = sample(writer, INT16_MAX // length)
    ring, head = writer.state("ring", length=length, c_type="int16_t"), writer.state("head", c_type="unsigned")
    total = writer.state("total", c_type="int16_t")
    writer.line(f"{total} = (int16_t)({total} + {u} - {ring}[{head}]);")
    writer.line(f"{ring}[{head}] = {u};")
    writer.advance(head, length)
    return u.then(f"{total} / {length}")


def integer_pi(writer: Writer) -> Signal:
    random, limit = writer.random, writer.random.randint(2**16, 2**30)
    kp, ki = random.randint(1, 60000), random.randint(1, 60000)
    u, integral = sample(writer, (INT32_MAX - limit) // max(kp, ki)), writer.state("integral", limit)
    advanced = f"{integral} + {ki} * {u}"
    winds_up = not writer.tame and random.random() < 0.3
    writer.line(f"{integral} = {advanced if winds_up else writer.clamp(advanced, -limit, limit)};")
    return u.then(writer.clamp(f"({kp} * {u} + {integral}) >> 12", -INT16_MAX, INT16_MAX))


def integer_slew(writer: Writer) -> Signal:
    u = sample(writer, 2**30 - 1, "int32_t") if writer.random.random() < 0.4 else sample(writer, INT16_MAX)
    x, rate = writer.state("ramp", u.peak), max(1, int(u.peak) >> writer.random.randint(1, 9))
    writer.line(f"{x} += {writer.clamp(f'{u} - {x}', -rate, rate)};")
    return u.then(x)


def debounce(writer: Writer) -> Signal:
    u, count, latched = sample(writer, 4095), writer.state("count", c_type="int16_t"), writer.state("latched")
    patience = writer.random.randint(2, 200)
    ceiling = f" && {count} < {patience}" if writer.tame or writer.random.random() < 0.3 else ""
    level = writer.threshold(round(u.peak * writer.random.uniform(-0.5, 0.9)))
    writer.line(f"if ({u} > {level}{ceiling}) {count} = (int16_t)({count} + 1);")
    writer.line(f"else if ({u} <= {level} && {count} > 0) {count} = (int16_t)({count} - 1);")
    writer.line(f"{latched} = {count} >= {patience} ? {u} : {count} == 0 ? 0 : {latched};")
    return u.then(latched)


DESIGNS = (
    shift_lowpass,
    q15_lowpass,
    q31_lowpass,
    q14_biquad,
    integer_fir,
    integer_window_sum,
    integer_pi,
    integer_slew,
    debounce,
)
