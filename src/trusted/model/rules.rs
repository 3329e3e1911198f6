//! The classical tuning rules.

use super::system::Loop;
use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::arithmetic::Ring;

pub(crate) const RULES: [&str; 6] =
    ["ziegler_nichols_step", "ziegler_nichols_ultimate", "cohen_coon", "imc", "simc", "amigo"];

const DIVIDES_BY_ZERO: &str = "it divides by zero for this plant";

/// What a rule needs or gives, or why it does not apply.
pub(crate) type Suited<T> = Result<T, &'static str>;

/// K·e^(−Ls)/(Ts + 1).
pub(crate) struct FirstOrder {
    gain: Number,
    lag: Number,
    delay: Number,
}

/// The gain and the period at which a plant under a P controller oscillates.
pub(crate) struct Ultimate {
    pub(crate) gain: Number,
    pub(crate) period: Number,
}

/// K·e^(−Ls)/Π(Tᵢ·s + 1), and that over s if it integrates.
pub(crate) struct Lags {
    pub(crate) gain: Number,
    pub(crate) delay: Number,
    pub(crate) integrates: bool,
    /// The longest first.
    pub(crate) times: Vec<Number>,
}

impl FirstOrder {
    /// The plant's gain, lag and delay, or why its rules do not apply. `None` if it has another form.
    pub(crate) fn of(feedback: &Loop) -> Option<Suited<Self>> {
        let [numerator] = feedback.plant.numerator.terms() else { return None };
        let denominator = feedback.plant.denominator.polynomial()?;
        if numerator.poly.degree() > 0 || denominator.degree() != 1 || numerator.delay.is_zero() {
            return None;
        }
        // b·e^(−Ls)/(a₁s + a₀) has K = b/a₀ and T = a₁/a₀.
        let Some(scale) = denominator.coefficient(0).inverse() else {
            return Some(Err("it needs a finite static gain, and this plant integrates"));
        };
        let gain = numerator.poly.lead() * &scale;
        let lag = denominator.lead() * scale;
        if sign_of(&lag) != Some(1) {
            return Some(Err("it is meant for a stable plant"));
        }
        Some(Ok(Self { gain, lag, delay: numerator.delay.clone() }))
    }

    fn by(
        &self,
        rule: fn(Inputs, Mode) -> Option<Ideal>,
        mode: Mode,
        lambda: Option<&Number>,
    ) -> Option<Ideal> {
        let Self { gain: k, lag: t, delay: l } = self;
        let r = l.over(t)?;
        let reaction = (k * &r).inverse()?;
        rule(Inputs { k, t, l, r: &r, reaction: &reaction, lambda: lambda.unwrap_or(l) }, mode)
    }
}

/// For each of the [`RULES`], its kp, ki and kd.
///
/// Proof: docs/theory/design.md#tunings.
pub(crate) fn gains_by_rule(
    first_order: Suited<FirstOrder>,
    ultimate: Suited<Ultimate>,
    lags: Suited<Lags>,
    with_derivative: bool,
    lambda: Option<&Number>,
) -> [Suited<[Number; 3]>; RULES.len()] {
    let mode = if with_derivative { Mode::Pid } else { Mode::Pi };
    let of_first_order = |rule| match &first_order {
        Ok(plant) => plant.by(rule, mode, lambda).ok_or(DIVIDES_BY_ZERO),
        Err(reason) => Err(*reason),
    };
    let settings = [
        of_first_order(ziegler_nichols_step),
        ultimate.map(|found| ziegler_nichols_ultimate(&found, mode)),
        of_first_order(cohen_coon),
        of_first_order(imc),
        lags.and_then(|plant| simc(&plant, mode, lambda)),
        of_first_order(amigo),
    ];
    settings.map(|ideal| {
        let Ideal { kc, ti, td } = ideal?;
        let ki = kc.over(&ti).ok_or(DIVIDES_BY_ZERO)?;
        let kd = &kc * td;
        Ok([kc, ki, kd])
    })
}

/// What the rules for a first-order plant are written in.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    k: &'a Number,
    t: &'a Number,
    l: &'a Number,
    /// L/T.
    r: &'a Number,
    /// 1/(K·r), the gain that the reaction curve suggests.
    reaction: &'a Number,
    /// The time constant that is asked of the closed loop.
    lambda: &'a Number,
}

#[derive(Clone, Copy)]
enum Mode {
    Pi,
    Pid,
}

/// kc·(1 + 1/(ti·s) + td·s).
struct Ideal {
    kc: Number,
    ti: Number,
    td: Number,
}

fn whole(value: i32) -> Number {
    Number::whole(value)
}

fn fraction(numerator: i32, denominator: i32) -> Number {
    Number::fraction(numerator, denominator)
}

fn ziegler_nichols_step(Inputs { l, reaction, .. }: Inputs, mode: Mode) -> Option<Ideal> {
    Some(match mode {
        Mode::Pid => Ideal { kc: fraction(6, 5) * reaction, ti: whole(2) * l, td: fraction(1, 2) * l },
        Mode::Pi => Ideal { kc: fraction(9, 10) * reaction, ti: fraction(10, 3) * l, td: Number::ZERO },
    })
}

fn ziegler_nichols_ultimate(Ultimate { gain: ku, period: pu }: &Ultimate, mode: Mode) -> Ideal {
    match mode {
        Mode::Pid => Ideal { kc: fraction(3, 5) * ku, ti: fraction(1, 2) * pu, td: fraction(1, 8) * pu },
        Mode::Pi => Ideal { kc: fraction(9, 20) * ku, ti: fraction(5, 6) * pu, td: Number::ZERO },
    }
}

fn cohen_coon(Inputs { l, r, reaction, .. }: Inputs, mode: Mode) -> Option<Ideal> {
    match mode {
        Mode::Pid => {
            // kc = (4/3 + r/4)/(K·r)
            let kc = (fraction(4, 3) + fraction(1, 4) * r) * reaction;
            // ti = L·(32 + 6r)/(13 + 8r)
            let ti = (l * (whole(32) + whole(6) * r)).over(&(whole(13) + whole(8) * r))?;
            // td = 4L/(11 + 2r)
            let td = (whole(4) * l).over(&(whole(11) + whole(2) * r))?;
            Some(Ideal { kc, ti, td })
        }
        Mode::Pi => {
            // kc = (0.9 + r/12)/(K·r)
            let kc = (fraction(9, 10) + fraction(1, 12) * r) * reaction;
            // ti = L·(30 + 3r)/(9 + 20r)
            let ti = (l * (whole(30) + whole(3) * r)).over(&(whole(9) + whole(20) * r))?;
            Some(Ideal { kc, ti, td: Number::ZERO })
        }
    }
}

fn imc(Inputs { k, t, l, lambda, .. }: Inputs, mode: Mode) -> Option<Ideal> {
    match mode {
        Mode::Pid => {
            // kc = (2T + L)/(K·(2λ + L))
            let kc = (whole(2) * t + l).over(&(k * (whole(2) * lambda + l)))?;
            // ti = T + L/2
            let ti = t + fraction(1, 2) * l;
            // td = T·L/(2T + L)
            let td = (t * l).over(&(whole(2) * t + l))?;
            Some(Ideal { kc, ti, td })
        }
        Mode::Pi => {
            // kc = T/(K·(λ + L))
            let kc = t.over(&(k * (lambda + l)))?;
            Some(Ideal { kc, ti: t.clone(), td: Number::ZERO })
        }
    }
}

/// Skogestad's rule. It keeps one lag for PI and two for PID, and an integrator counts as the longest.
fn simc(plant: &Lags, mode: Mode, lambda: Option<&Number>) -> Suited<Ideal> {
    let lag = |place: usize| plant.times.get(place).cloned().unwrap_or(Number::ZERO);
    let count = match mode {
        Mode::Pi => 1,
        Mode::Pid => 2,
    } - usize::from(plant.integrates);
    let mut kept: Vec<Number> = (0..count).map(lag).collect();

    // The half rule: the longest lag that is left out goes half to the last one kept, and the rest go to the delay.
    let half = fraction(1, 2) * lag(count);
    let mut delay = &plant.delay + &half;
    for shorter in plant.times.iter().skip(count + 1) {
        delay = delay + shorter;
    }
    if let Some(last) = kept.last_mut() {
        *last = &*last + half;
    }
    if count == 2 && sign_of(&(&kept[1] - &kept[0])) == Some(1) {
        kept.swap(0, 1);
    }

    // In the series form: kc = T1/(K·(λ + L)), ti = min(T1, 4·(λ + L)) and td = T2.
    let time = lambda.unwrap_or(&delay) + &delay;
    let per_lag = (&plant.gain * &time).inverse().ok_or("it needs a delay, or else the argument lambda")?;
    let cap = whole(4) * time;
    let (kc, ti, td) = if plant.integrates {
        (per_lag, cap, kept.first())
    } else if kept[0].is_zero() {
        return Err("it needs a lag or an integrator");
    } else {
        let ti = if sign_of(&(&kept[0] - &cap)) == Some(1) { cap } else { kept[0].clone() };
        (per_lag * &kept[0], ti, kept.get(1))
    };

    // In the ideal form, with f = 1 + td/ti, that is kc·f, ti·f and td/f.
    let td = td.unwrap_or(&Number::ZERO);
    let factor = Number::ONE + td.over(&ti).ok_or(DIVIDES_BY_ZERO)?;
    Ok(Ideal { kc: kc * &factor, ti: ti * &factor, td: td.over(&factor).ok_or(DIVIDES_BY_ZERO)? })
}

fn amigo(Inputs { k, t, l, r, .. }: Inputs, mode: Mode) -> Option<Ideal> {
    match mode {
        Mode::Pid => {
            // kc = (0.2 + 0.45/r)/K
            let kc = (fraction(1, 5) + fraction(9, 20).over(r)?).over(k)?;
            // ti = L·(0.4L + 0.8T)/(L + 0.1T)
            let weighted_sum = fraction(2, 5) * l + fraction(4, 5) * t;
            let ti = (l * weighted_sum).over(&(l + fraction(1, 10) * t))?;
            // td = 0.5·L·T/(0.3L + T)
            let td = (fraction(1, 2) * l * t).over(&(fraction(3, 10) * l + t))?;
            Some(Ideal { kc, ti, td })
        }
        Mode::Pi => {
            // kc = (0.15 + (0.35 − L·T/(L + T)²)/r)/K
            let balance = (l * t).over(&(l + t).power(2))?;
            let loop_gain = fraction(3, 20) + (fraction(7, 20) - balance).over(r)?;
            let kc = loop_gain.over(k)?;
            // ti = 0.35L + 13·L·T²/(T² + 12·L·T + 7L²)
            let numerator = whole(13) * l * t * t;
            let denominator = t * t + whole(12) * l * t + whole(7) * l * l;
            let ti = fraction(7, 20) * l + numerator.over(&denominator)?;
            Some(Ideal { kc, ti, td: Number::ZERO })
        }
    }
}
