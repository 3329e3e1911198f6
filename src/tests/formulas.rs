use num_complex::Complex64;

use crate::trusted::algebra::{Number, Quasi, Term, enclose_f64};
use crate::trusted::language::Syntax;
use crate::trusted::model::{Problem, Transfer};
use crate::trusted::notation::Notation::{Infix, Latex, Pretty};
use crate::trusted::notation::formula::*;

const LOOPS: [&str; 5] = [
    "2.4*exp(-1.5*s)/((11*s + 1)*(2*s + 1))",
    "(1 - s/3)*exp(0.1 - pi*s)/(3.7e-9*s^3 - 2e12*s + 1/7)",
    "(K*s/T - 6 dB)*exp(-(K + T)*s)/(s^2*(1 + sqrt(2)) - (K + T)*s*exp(-T*s/3))",
    "-1/(K + T)^2/(T*s)",
    "exp(-K)*(1 + K)^(2/3)*exp(-s)/s^2",
];

fn build(line: &str, symbols: &[&str]) -> Problem {
    let text = format!("let K = 2\nlet T = 0.3\nlet w = 0.75\n{line}\nrequire stable");
    let symbols: Vec<String> = symbols.iter().map(|name| name.to_string()).collect();
    Syntax::parse(&text).unwrap().build(&[], &symbols).unwrap()
}

fn plant(written: &str, symbols: &[&str]) -> Transfer {
    build(&format!("plant {written}\ncontroller p"), symbols).system.as_loop().unwrap().plant.clone()
}

fn at(f: &Quasi, s: Complex64) -> Complex64 {
    let term = |Term { delay, poly }: &Term| {
        let value = poly
            .coefficients()
            .iter()
            .rev()
            .fold(Complex64::ZERO, |sum, c| sum * s + enclose_f64(c).middle());
        value * (-s * enclose_f64(delay).middle()).exp()
    };
    f.terms().iter().map(term).sum()
}

/// The language has no sine or cosine, so their values are put into the text first.
fn value_of(text: &str) -> f64 {
    let Some(start) = text.find("cos(").or(text.find("sin(")) else {
        let problem = build(&format!("characteristic s + {text}"), &[]);
        return enclose_f64(&problem.system.as_continuous().unwrap().characteristic().at_zero()).middle();
    };
    let balanced =
        |end: &usize| text[start..=*end].matches('(').count() == text[start..=*end].matches(')').count();
    let end = (start + 4..).find(balanced).unwrap();
    let (sin, cos) = value_of(&text[start + 4..end]).sin_cos();
    let wave = if text[start..].starts_with("cos") { cos } else { sin };
    value_of(&format!("{}({wave}){}", &text[..start], &text[end + 1..]))
}

#[test]
fn infix_reads_back_as_the_same_function() {
    let s = Complex64::new(0.2, 0.9);
    let value = |g: Transfer| at(&g.numerator, s) / at(&g.denominator, s);
    for written in LOOPS {
        let text = transfer(&plant(written, &["K", "T"]), Infix);
        assert!((value(plant(&text, &[])) / value(plant(written, &[])) - 1.0).norm() < 1e-12, "{text}");
    }
}

#[test]
fn axis_parts_are_the_value_on_the_axis() {
    for written in LOOPS {
        let product = |g: Transfer| g.closed() * g.numerator.mirrored();
        let (real, imaginary) = axis_parts(&product(plant(written, &["K", "T"])), Infix);
        let expected = at(&product(plant(written, &[])), Complex64::new(0.0, 0.75));
        let found = Complex64::new(value_of(&real), value_of(&imaginary));
        assert!((found / expected - 1.0).norm() < 1e-10, "{real}, {imaginary}");
    }
}

#[test]
fn each_notation_has_its_look() {
    let g = plant(LOOPS[0], &[]);
    assert_eq!(transfer(&g, Infix), "2.4*exp(-1.5*s)/(22*s^2 + 13*s + 1)");
    assert_eq!(transfer(&g, Pretty), "2.4·e^(−1.5s) / (22s² + 13s + 1)");
    assert_eq!(transfer(&g, Latex), r"\frac{2.4 e^{-1.5 s}}{22 s^{2} + 13 s + 1}");
    assert_eq!(quasi(&g.closed(), Pretty), "22s² + 13s + 1 + 2.4·e^(−1.5s)");
    assert_eq!(poly(&g.denominator.part(&Number::ZERO), "x", Infix), "22*x^2 + 13*x + 1");
    assert_eq!(axis_parts(&g.numerator.mirrored(), Pretty), ("2.4·cos(1.5ω)".into(), "2.4·sin(1.5ω)".into()));

    let x = Number::symbol("tau_1") * Number::symbol("kp") * Number::fraction(-2, 3)
        + Number::fraction(1, 80_000_000);
    assert_eq!(number(&x, Infix), "-2*kp*tau_1/3 + 1.25e-8");
    assert_eq!(number(&x, Latex), r"-\frac{2 k_{p} \tau_{1}}{3} + 1.25 \cdot 10^{-8}");
    assert_eq!(number(&x, Pretty), "−2·kp·tau_1/3 + 1.25×10⁻⁸");
}
