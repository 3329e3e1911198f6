//! The classical tuning rules for K·e^(−Ls)/(Ts + 1).

use super::system::Loop;
use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::arithmetic::Ring;

pub(crate) const RULES: [&str; 6] =
    ["ziegler_nichols_step", "ziegler_nichols_ultimate", "cohen_coon", "imc", "simc", "amigo"];

/// A first-order plant with a delay.
pub(crate) struct FirstOrder {
    pub(crate) gain: Number,
    lag: Number,
    delay: Number,
}

impl FirstOrder {
    /// The plant's gain, lag and delay, or why the rules do not apply. `None` if it has another form.
    pub(crate) fn of(feedback: &Loop) -> Option<Result<Self, &'static str>> {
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

    /// A rule's kp, ki and kd, given the ultimate gain and period, unless the rule divides by zero.
    ///
    /// Proof: docs/theory/design.md#tunings.
    pub(crate) fn tuned(
        &self,
        rule: &str,
        with_derivative: bool,
        lambda: Option<&Number>,
        [ku, pu]: &[Number; 2],
    ) -> Option<[Number; 3]> {
        let mode = if with_derivative { Mode::Pid } else { Mode::Pi };
        let Self { gain: k, lag: t, delay: l } = self;
        let lambda = lambda.unwrap_or(l);
        let r = l.over(t)?;
        let reaction = (k * &r).inverse()?;
        let inputs = Inputs { k, t, l, r: &r, reaction: &reaction, lambda, ku, pu };
        let Ideal { kc, ti, td } = match rule {
            "ziegler_nichols_step" => ziegler_nichols_step(inputs, mode),
            "ziegler_nichols_ultimate" => ziegler_nichols_ultimate(inputs, mode),
            "cohen_coon" => cohen_coon(inputs, mode)?,
            "imc" => imc(inputs, mode)?,
            "simc" => simc(inputs)?,
            "amigo" => amigo(inputs, mode)?,
            _ => return None,
        };
        let ki = kc.over(&ti)?;
        let kd = &kc * td;
        Some([kc, ki, kd])
    }
}

/// What the rules are written in.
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
    /// The ultimate gain.
    ku: &'a Number,
    /// The ultimate period.
    pu: &'a Number,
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

fn ziegler_nichols_step(Inputs { l, reaction, .. }: Inputs, mode: Mode) -> Ideal {
    match mode {
        Mode::Pid => Ideal { kc: fraction(6, 5) * reaction, ti: whole(2) * l, td: fraction(1, 2) * l },
        Mode::Pi => Ideal { kc: fraction(9, 10) * reaction, ti: fraction(10, 3) * l, td: Number::ZERO },
    }
}

fn ziegler_nichols_ultimate(Inputs { ku, pu, .. }: Inputs, mode: Mode) -> Ideal {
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

/// This rule gives a first-order plant no derivative.
fn simc(Inputs { k, t, l, lambda, .. }: Inputs) -> Option<Ideal> {
    // kc = T/(K·(λ + L))
    let kc = t.over(&(k * (lambda + l)))?;
    // ti = min(T, 4·(λ + L))
    let cap = whole(4) * (lambda + l);
    let ti = if sign_of(&(t - &cap)) == Some(1) { cap } else { t.clone() };
    Some(Ideal { kc, ti, td: Number::ZERO })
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
