"""Seeded audits of random loops, written in many ways and on many time scales."""

import random


def number(rng: random.Random, low: float, high: float) -> float:
    """Two digits, spread evenly on a logarithmic scale."""
    return float(f"{low * (high / low) ** rng.random():.2g}")


def g(value: float) -> str:
    return f"{value:.6g}"


def rational_part(rng: random.Random, scale: float, gain: float) -> str:
    """A plant whose slowest lag is `scale`, or near it."""
    lag = scale * number(rng, 0.02, 1)
    zero = scale * number(rng, 0.05, 0.8) * rng.choice([1, 1, -1])
    w = number(rng, 1, 20) / scale
    damping = number(rng, 0.02, 1)
    pair = f"-{g(damping * w)}+{g(w)}j, -{g(damping * w)}-{g(w)}j"
    k, t, u = g(gain), g(scale), g(lag)
    return rng.choice(
        [
            f"{k}/({t}*s + 1)",
            f"{k}/(({t}s + 1)({u}s + 1))",
            f"{k}*({g(zero)}*s + 1)/(({t}*s + 1)*({u}*s + 1)^2)",
            f"{k}*({g(zero)}*s + 1)/({t}*s + 1)",
            f"{k}/({t}*s*({u}*s + 1))",
            f"3*{k}/(({t}*s - 1)*({g(lag / 10)}*s + 1))",
            f"tf([{g(zero)} {k}], conv([{t} 1], [{u} 1]))",
            f"ct.tf([{k}], [{g(scale * lag)}, {g(scale + lag)}, 1])",
            f"zpk([], [-{g(1 / scale)}, {pair}], {g(gain * w * w / scale)})",
            f"ss([-1/{t} 1/{t}; 0 -1/{u}], [0; 1/{u}], [{k} 0], 0)",
            f"ss([[0, 1], [-{g(w * w)}, -{g(2 * damping * w)}]], [[0], [{g(w * w)}]], [[{k}, 0]], [[0]])/({t}*s + 1)",
            f"({k}/({t}*s + 1) + 0.3/({u}*s + 1))",
            f"({k}/({t}*s + 1) - 0.2/(({t}*s + 1)*({u}*s + 1)))",
            f"feedback(2/({u}*s))*{k}/({t}*s + 1)",
            f"minreal({k}*({u}*s + 1)/(({u}*s + 1)*({t}*s + 1)²))",
            f"sqrt({g(gain * gain * 1.1)})/({t}*s*pi/3 + 1)",
            f"{k}*pade({u}, {rng.randint(1, 3)})/({t}*s + 1)",
            f"{k}*{g(w * w)}/((s**2 + {g(2 * damping * w)}*s + {g(w * w)})*({t}*s + 1))",
        ]
    )


def controller(rng: random.Random, scale: float, gain: float, is_sampled: bool) -> str:
    kp = number(rng, 0.1, 4) / gain
    ti = scale * number(rng, 0.4, 6)
    td = scale * number(rng, 0.02, 0.3)
    rules = ""
    if is_sampled and rng.random() < 0.6:
        rules = f", integral = {rng.choice(['backward', 'forward', 'tustin'])}"
    both = rules
    if is_sampled and rng.random() < 0.6:
        both += f", derivative = {rng.choice(['backward', 'forward', 'tustin'])}"
    lead = f"({g(td * 3)}*s + 1)/({g(td)}*s + 1)"
    if is_sampled:
        lead = f"c2d({lead}, {rng.choice(['tustin', 'backward', 'zoh'])})"
    return rng.choice(
        [
            f"p(kp = {g(kp)})",
            f"pi(kp = {g(kp)}, ki = {g(kp / ti)}{rules})",
            f"pi(kp = {g(kp)}, ki = {g(kp)}/{g(ti)}{rules})*{lead}",
            f"pd(kp = {g(kp)}, kd = {g(kp * td)}, filter = {g(td / 5)})",
            f"pid({g(kp)}, {g(kp / ti)}, {g(kp * td)})",
            f"pid(kp = {g(kp)}, ki = {g(kp / ti)}, kd = {g(kp * td)}, filter = {g(td / 8)}{both})",
            f"ideal(kc = {g(kp)}, ti = {g(ti)}, td = {g(td)}, n = 10{both})",
            f"ideal(pb = {g(100 / kp)}{rng.choice(['', '%'])}, repeats = {g(1 / ti)}{rules})",
            f"series(kc = {g(kp)}, ti = {g(ti)}, td = {g(td)}, alpha = 0.125{both})",
            f"series(pb = {g(100 / kp)}%, ti = {g(ti)}, td = {g(td)})",
            f"{g(kp)}*{lead}",
        ]
    )


def audit(seed: int) -> str:
    """Odd seeds give sampled loops."""
    rng = random.Random(seed)
    is_sampled = seed % 2 == 1
    scale = number(rng, 1, 10) * rng.choice([1e-6, 1e-3, 1, 1, 1, 100, 1e4])
    gain = number(rng, 0.2, 5)
    delay = scale * number(rng, 0.02, 1)
    lines = []
    written_delay = rng.choice([f"exp(-{g(delay)}*s)", f"delay({g(delay)})", f"e^(-{g(delay)}s)", "1"])
    if rng.random() < 0.2:
        lines.append("time_unit min")
        written_delay = f"delay({g(delay * 60)} sec)"
    plant = f"{rational_part(rng, scale, gain)}*{written_delay}"
    control = controller(rng, scale, gain, is_sampled)
    way = rng.random()
    if is_sampled:
        h = scale * number(rng, 0.005, 0.5)
        lines.append(f"sample_time {g(h)}")
        if way < 0.15:
            plant = f"c2d({plant}, {g(h)})*z^-1"
        elif way < 0.3:
            pole = number(rng, 0.3, 0.98)
            plant = rng.choice([f"{g(gain * (1 - pole))}/(z - {pole})", f"tf([0.1 0.05], [1 -{pole} 0], {g(h)})"])
    elif way < 0.08:
        control = f"feedback({control}, {g(gain)}*(1 - exp(-{g(delay * 0.9)}*s))/({g(scale)}*s + 1)^2)"
    elif way < 0.16:
        plant = f"feedback(2*exp(-{g(delay / 10)}*s)/({g(scale / 3)}*s + 1))*{plant}"
    lines += [rng.choice(["let G = {}", "G = {};"]).format(plant), "plant G", f"controller {control}"]
    if rng.random() < 0.2 and not (is_sampled and way < 0.3):
        lines.append(f"sensor 1/({g(scale * number(rng, 0.01, 0.3))}*s + 1)")

    lines += ["require stable", "find margins"]
    further = [
        "find decay_rate",
        "find roots",
        "find disk_margin",
        "find bandwidth",
        "find crossover",
        "find peak_control",
        "find peak_load",
        "require kp <= 1",
        f"require gain_margin >= {rng.randint(3, 20)} dB",
        "require gain_margin_down <= 0.4",
        f"require phase_margin >= {rng.randint(30, 80)} deg",
        f"require delay_margin >= {g(delay)}",
        f"require peak_sensitivity <= {number(rng, 1.1, 2.5)}",
        f"require peak_complementary >= {number(rng, 1, 1.5)}",
        f"require decay_rate >= {g(number(rng, 0.05, 1) / scale)}",
    ]
    if "kp" not in control or control.startswith("feedback"):
        further.remove("require kp <= 1")
    if not is_sampled and way >= 0.16 and written_delay != "1":
        further.append("find stable_delays")
    return "\n".join(lines + rng.sample(further, 4)) + "\n"
