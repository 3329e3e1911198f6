//! Random loops as people write them, in any unit of time, at any gain and in several spellings.

use super::random::Random;

/// How many random loops a test takes. `PIDCERT_CASES=10 make test` takes ten times as many.
pub fn cases(usual: usize) -> usize {
    usual * std::env::var("PIDCERT_CASES").map_or(1, |factor| factor.parse().unwrap())
}

/// Powers of ten on every time and on the plant's gain, and which spelling to use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dress {
    pub time: i32,
    pub gain: i32,
    pub spelling: usize,
}

pub const SPELLINGS: usize = 4;

#[derive(Clone, Debug)]
pub struct Loop {
    pub gain: f64,
    pub delay: f64,
    /// Time constants. A negative one is a root on the right.
    pub lags: Vec<f64>,
    pub lead: Option<f64>,
    pub integrates: bool,
    /// A time constant and a damping, which may be zero.
    pub pair: Option<[f64; 2]>,
    /// A time constant that stands both above and below.
    pub shared: Option<f64>,
    /// The gain and the delay of a path from the output back to the input.
    pub recycle: Option<[f64; 2]>,
    /// kp, ki and kd, where the controller has them.
    pub gains: [Option<f64>; 3],
    pub filter: Option<f64>,
}

pub const GAINS: [&str; 3] = ["kp", "ki", "kd"];
/// The power of time in each gain's unit.
pub const TIME_IN_GAIN: [i32; 3] = [0, -1, 1];

fn short(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap()
}

impl Random {
    fn maybe<T>(&mut self, one_in: u32, draw: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.one_in(one_in).then(|| draw(self))
    }

    fn sign(&mut self, negative_one_in: u32) -> f64 {
        if self.one_in(negative_one_in) { -1.0 } else { 1.0 }
    }

    /// A loop that is stable more often than not.
    pub fn feedback(&mut self) -> Loop {
        let gain = self.sign(4) * self.decimal(0.3, 3.0);
        let delay = self.maybe(3, |_| 0.0).unwrap_or_else(|| self.decimal(0.1, 2.0));
        let lags: Vec<f64> = (0..self.draw(1..4)).map(|_| self.sign(15) * self.decimal(0.3, 8.0)).collect();
        let integrates = self.one_in(5);
        let sum = delay + lags.iter().map(|lag| lag.abs()).sum::<f64>();
        let kp = self.sign(15) * self.decimal(0.1, 1.5) / gain / if integrates { sum } else { 1.0 };
        let ki = self.maybe(3, |_| ()).is_none().then(|| kp / sum / if integrates { 6.0 } else { 1.0 });
        let kd =
            self.maybe(3, |random| if random.one_in(6) { 0.0 } else { kp * sum * random.decimal(0.02, 0.2) });
        Loop {
            lead: self
                .maybe(5, |random| random.sign(2) * random.decimal(0.1, 1.0))
                .filter(|_| lags.len() > 1),
            pair: self.maybe(5, |random| [random.decimal(0.2, 1.0), *random.pick(&[0.0, 0.05, 0.4])]),
            shared: self.maybe(8, |random| random.sign(5) * random.decimal(0.3, 3.0)),
            recycle: self.maybe(8, |random| [random.decimal(0.1, 0.6), random.decimal(0.5, 6.0)]),
            filter: self.maybe(2, |random| random.decimal(0.05, 0.5)).filter(|_| kd.is_some()),
            gains: [Some(kp), ki, kd].map(|gain| gain.map(short)),
            gain,
            delay,
            lags,
            integrates,
        }
    }

    /// The same with one delay at most and no filter, as stabilizing sets need it.
    pub fn plain_feedback(&mut self) -> Loop {
        Loop { recycle: None, filter: None, ..self.feedback() }
    }
}

impl Loop {
    /// The lines that define K, the plant's gain, and L, its delay.
    pub fn names(&self, dress: Dress) -> String {
        let Dress { time, gain, spelling } = dress;
        match spelling {
            1 => format!(
                "let K0 = {}e{gain}\nlet K = 200%*K0/2\nlet L = {}e{time}*60 sec\n",
                self.gain, self.delay
            ),
            _ => format!("let K = {}e{gain}\nlet L = {}e{time}\n", self.gain, self.delay),
        }
    }

    pub fn plant(&self, dress: Dress) -> String {
        let time = |time: f64| format!("{time}e{}", dress.time);
        let factor = |constant: f64| match dress.spelling {
            2 => format!("(({0})*(s + 1/({0})))", time(constant)),
            _ => format!("({}*s + 1)", time(constant)),
        };
        let mut above =
            vec!["K".to_owned(), if dress.spelling == 2 { "delay(L)" } else { "exp(-L*s)" }.to_owned()];
        above.extend(self.lead.into_iter().chain(self.shared).map(factor));
        let mut below: Vec<String> = self.lags.iter().copied().chain(self.shared).map(factor).collect();
        below.extend(self.integrates.then(|| format!("({}*s)", time(1.0))));
        below.extend(
            self.pair.map(|[lag, damping]| format!("tf([{0}^2, 2*{damping}*{0}, 1], [1])", time(lag))),
        );
        if let Some([gain, delay]) = self.recycle {
            below[0] = format!("({} - {gain}*exp(-{}*s))", below[0], time(delay));
        }
        let plant = format!("{}/({})", above.join("*"), below.join("*"));
        match dress.spelling {
            3 => format!("plant 0.25*{plant} + sqrt(18)/(4*sqrt(2))*{plant}\n"),
            _ => format!("plant {plant}\n"),
        }
    }

    /// The controller line. `written` gives the text of each gain, or leaves it free.
    pub fn controller_with(&self, dress: Dress, written: impl Fn(usize, String) -> Option<String>) -> String {
        let mut form = String::new();
        let mut settings = Vec::new();
        for (place, value) in self.gains.iter().enumerate() {
            let Some(value) = value else { continue };
            form += &GAINS[place][1..];
            let value = format!("{value}e{}", TIME_IN_GAIN[place] * dress.time - dress.gain);
            settings.extend(written(place, value).map(|text| format!("{} = {text}", GAINS[place])));
        }
        settings.extend(self.filter.map(|filter| format!("filter = {filter}e{}", dress.time)));
        format!("controller {form}({})\n", settings.join(", "))
    }

    pub fn controller(&self, dress: Dress) -> String {
        self.controller_with(dress, |_, value| Some(value))
    }

    /// The spec up to its controller.
    pub fn opening(&self, dress: Dress) -> String {
        format!("time_unit min\n{}{}", self.names(dress), self.plant(dress))
    }

    pub fn spec(&self, dress: Dress, objectives: &str) -> String {
        format!("{}{}{objectives}\n", self.opening(dress), self.controller(dress))
    }

    /// The spec with the gains from this place on left free.
    pub fn with_free(&self, first: usize, dress: Dress, objectives: &str) -> String {
        let controller = self.controller_with(dress, |place, value| (place < first).then_some(value));
        format!("{}{controller}{objectives}\n", self.opening(dress))
    }
}

/// Runs a check on each of some random cases, and fails with every complaint at the end.
pub fn for_each_case(seed: u8, usual: usize, mut check: impl FnMut(&mut Random) -> Result<bool, String>) {
    let mut random = Random::seeded(seed);
    let outcomes: Vec<_> = (0..cases(usual)).map(|_| check(&mut random)).collect();
    let complaints: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.clone().err()).collect();
    assert!(complaints.is_empty(), "{} cases fail:\n\n{}", complaints.len(), complaints.join("\n\n"));
    let examined = outcomes.iter().filter(|outcome| **outcome == Ok(true)).count();
    assert!(
        4 * examined >= outcomes.len(),
        "only {examined} of {} cases had anything to check",
        outcomes.len()
    );
}
