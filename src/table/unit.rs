//! Units as headers and cells write them. Only time is converted: any other unit is a label.

/// A unit of time, as so many of one that the language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Time {
    count: &'static str,
    unit: &'static str,
    microseconds: i64,
}

const fn time(count: &'static str, unit: &'static str, microseconds: i64) -> Time {
    Time { count, unit, microseconds }
}

const TIMES: [(&str, Time); 6] = [
    ("us µs μs usec microsecond microseconds", time("0.001", "msec", 1)),
    ("ms msec msecs millisecond milliseconds", time("1", "msec", 1_000)),
    ("s sec secs second seconds", time("1", "sec", 1_000_000)),
    ("min mins minute minutes", time("1", "min", 60_000_000)),
    ("h hr hrs hour hours", time("1", "hour", 3_600_000_000)),
    ("day days", time("24", "hour", 86_400_000_000)),
];

const LABELS: &str = "% percent pct ° deg degree degrees rad °c °f ℃ ℉ degc degf bar barg bara mbar pa kpa mpa \
    psi psia psig mmh2o inh2o mmhg ma mv kv kw mw nm mm cm ft inch ph ppm eu pv co op span %span %pv %co %op %mv \
    rep reps rpt repeat repeats ratio pu p.u dimensionless unitless";
/// Alone, these could be a time, a rate or a thousand.
const LABELS_IN_A_QUOTIENT: &str = "m k c f v a n w r in hz rpm gpm lpm";
/// Per time, each of these is a flow.
const AMOUNTS: &str = "m3 m³ nm3 nm³ sm3 ft3 ft³ l ml gal bbl g kg t ton lb klb mol kmol";
const NO_UNIT: [&str; 5] = ["-", "–", "—", "1", "none"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    /// It has no time in it, so a number is taken as it stands.
    Label,
    /// A time to this power: −1 for a rate.
    Timed(Time, i32),
    /// Cells such as `1:30`, whose last field counts so many seconds.
    Clock(u64),
}

impl Time {
    pub(super) fn named(word: &str) -> Option<Self> {
        TIMES.iter().find(|(names, _)| is_among(word, names)).map(|(_, time)| *time)
    }

    /// What follows a number, in the language, to give it this unit to this power.
    pub(crate) fn suffix(self, power: i32) -> String {
        let Self { count, unit, .. } = self;
        match power {
            1 if count == "1" => format!(" {unit}"),
            1 => format!("*({count} {unit})"),
            -1 => format!("/({count} {unit})"),
            _ => format!("*({count} {unit})^({power})"),
        }
    }

    /// Its length in a spec's unit of time, as a numerator and a denominator.
    pub(crate) fn in_unit(self, time_unit: &str) -> Option<[i64; 2]> {
        Some([self.microseconds, Self::named(time_unit)?.microseconds])
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// A word without its exponent, as `min` and −1 for `min⁻¹`.
fn raised(word: &str) -> (&str, i32) {
    let exponents = [("^-1", -1), ("-1", -1), ("⁻¹", -1), ("^-2", -2), ("⁻²", -2), ("^2", 2), ("²", 2)];
    let found = exponents.iter().find_map(|(ending, power)| Some((word.strip_suffix(ending)?, *power)));
    found.unwrap_or((word, 1))
}

/// Each word of a unit with its power, unless the brackets leave that open.
fn factors(text: &str) -> Option<Vec<(String, i32)>> {
    let mut spaced = text.to_lowercase().replace(['*', '·', '⋅', '×'], " * ");
    for sign in ["/", "(", ")"] {
        spaced = spaced.replace(sign, &format!(" {sign} "));
    }
    let mut factors = Vec::new();
    // The power of each open bracket as a whole, and that of the next word.
    let mut brackets = vec![1];
    let mut power = 1;
    let mut follows_a_word = false;
    for word in spaced.split_whitespace() {
        let outer = *brackets.last()?;
        match word {
            "/" | "per" => power = -outer,
            "(" => brackets.push(power),
            ")" => power = brackets.pop()?,
            "*" => continue,
            "1" if factors.is_empty() => {}
            _ => {
                let (name, exponent) = raised(word.trim_end_matches('.'));
                // In %/%·min the minutes may stand above the line or below it.
                if follows_a_word && power != outer && Time::named(name).is_some() {
                    return None;
                }
                factors.push((name.to_owned(), power * exponent));
            }
        }
        follows_a_word = !matches!(word, "/" | "per" | "(");
    }
    (brackets.len() == 1 && !factors.is_empty()).then_some(factors)
}

const UNKNOWN: &str = "pidcert does not know";

impl Unit {
    /// The error completes the words "a unit that".
    pub(super) fn parse(text: &str) -> Result<Self, &'static str> {
        // H is the henry.
        if text.len() > 60 || text == "H" {
            return Err(UNKNOWN);
        }
        match text.to_lowercase().replace(['[', ']'], "").as_str() {
            "mm:ss" | "m:ss" | "min:sec" | "min:s" | "h:mm:ss" | "hh:mm:ss" => return Ok(Self::Clock(1)),
            "h:mm" | "hh:mm" | "h:min" => return Ok(Self::Clock(60)),
            "db" => return Err("may or may not be meant for conversion to a ratio"),
            word if NO_UNIT.contains(&word) => return Ok(Self::Label),
            _ => {}
        }
        let factors = factors(text).ok_or(UNKNOWN)?;
        let mut timed: Option<(Time, i32)> = None;
        let mut labels = Vec::new();
        for (word, power) in &factors {
            if let Some(time) = Time::named(word) {
                let (known, so_far) = timed.unwrap_or((time, 0));
                if known != time {
                    return Err(UNKNOWN);
                }
                timed = Some((time, so_far + power));
                continue;
            }
            let is_in_a_quotient = factors.iter().any(|(_, other)| other.signum() != power.signum());
            let is_label = is_among(word, LABELS)
                || (is_among(word, AMOUNTS) && (is_in_a_quotient || word.len() > 1))
                || (is_among(word, LABELS_IN_A_QUOTIENT) && is_in_a_quotient);
            // Per m may be per minute.
            if !is_label || (word == "m" && *power < 0) {
                return Err(UNKNOWN);
            }
            labels.push(word.as_str());
        }
        let Some((time, power)) = timed.filter(|(_, power)| *power != 0) else { return Ok(Self::Label) };
        // The hours of m3/h per % belong to the flow's scale, and not to the loop's dynamics.
        if labels.len() > 1 && labels.iter().any(|label| is_among(label, AMOUNTS)) {
            return Err("may be a flow's, whose time is not to be converted");
        }
        Ok(Self::Timed(time, power))
    }

    /// The power of time in it.
    pub(super) fn power(self) -> i32 {
        match self {
            Self::Label => 0,
            Self::Timed(_, power) => power,
            Self::Clock(_) => 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn meaning(text: &str) -> String {
        match Unit::parse(text) {
            Ok(Unit::Timed(time, power)) => time.suffix(power),
            Ok(other) => format!("{other:?}"),
            Err(_) => "refused".into(),
        }
    }

    #[test]
    fn a_unit_is_a_time_a_rate_a_label_or_refused() {
        let table = [
            (" min", "min|Minutes|min.|min/rep|min per repeat|%·min/%"),
            (
                "/(1 min)",
                "rep/min|/min|1/min|per minute|min⁻¹|min^-1|%/min|%/%/min|(%/min)/%|%/(%·min)|R/min",
            ),
            ("/(1 hour)", "m3/h|t/h"),
            ("*(0.001 msec)", "µs|us"),
            ("*(1 sec)^(-2)", "1/s²|%/s/s"),
            ("Label", "%|%/%|°C/%|K/%|bar/mA|rpm/V|m/%|-|% span|s/s"),
            ("Clock(1)", "mm:ss|[h]:mm:ss"),
            ("refused", "scans|m|K|H|rpm|Hz|dB|rep/m|m3/h/%|%/(kg/s)|%/%·min|min/h|(min|min)|/|10 s"),
        ];
        for (expected, spellings) in table {
            for text in spellings.split('|') {
                assert_eq!(meaning(text), expected, "{text}");
            }
        }
    }
}
