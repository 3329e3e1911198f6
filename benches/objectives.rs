//! The time of single objectives through the library.

use criterion::{Criterion, criterion_group, criterion_main};
use pidcert::{Spec, Status};

const SLICE: &str = include_str!("../specs/papers/fifth-order-pid.pid");
const COMPLETE_SET: &str = include_str!("../specs/papers/fifth-order-complete-set.pid");
const BOX: &str = "let K = 2 +- 20%
let T = 10 +- 25%
let L in [1.5, 3]
plant K*exp(-L*s)/(T*s + 1)
controller ideal(kc = 0.8, ti = 9, td = 0.8, n = 10)
";

fn objectives(criterion: &mut Criterion) {
    let specs = [
        ("one slice", SLICE.to_owned()),
        ("complete set", COMPLETE_SET.to_owned()),
        ("box, stable", format!("{BOX}require stable")),
        ("box, phase margin", format!("{BOX}require phase_margin >= 45 deg")),
    ];
    for (name, text) in specs {
        let run = || Spec::parse(&text).and_then(|spec| spec.run()).expect("a valid spec");
        assert_eq!(run().verdict(), Status::Proved);
        let certificate = run().certificate();
        criterion.bench_function(&format!("{name}: run"), |bencher| bencher.iter(run));
        criterion.bench_function(&format!("{name}: verify"), |bencher| {
            bencher.iter(|| pidcert::verify(certificate.as_bytes()))
        });
    }
}

criterion_group!(benches, objectives);
criterion_main!(benches);
