//! Lengthens the delay of one loop until it is unstable, and checks the certificate of each verdict.
//!
//! Run it with `cargo run --example longest_delay`.

use pidcert::{Error, Spec, Status};

const HEATER: &str = "
input L
plant exp(-L*s)/(4*s + 1)
controller pi(kp = 3, ki = 1)
require stable
";

fn main() -> Result<(), Error> {
    let spec = Spec::parse(HEATER)?;
    for delay in ["0.5", "1", "1.5", "2", "2.5"] {
        let report = spec.clone().set("L", delay).run()?;
        let holds = pidcert::verify(report.certificate().as_bytes())?.holds();
        println!("L = {delay}: stability is {}; the certificate holds: {holds}", report.verdict());
        if report.verdict() != Status::Proved {
            print!("\n{report}");
            break;
        }
    }
    Ok(())
}
