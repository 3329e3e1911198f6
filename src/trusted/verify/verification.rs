//! Checking a certificate with the parser, the model and the kernel alone.

use std::fmt;
use std::sync::Arc;

use serde_json::Value;

use super::claims;
use super::implies::{brief, follows};
use super::reading::{Contents, read};
use crate::trusted::error::{Error, Warning, harmless};
use crate::trusted::kernel::effort::{Allowance, at_rising_precision};
use crate::trusted::kernel::{self, Answer, Failure, PRECISIONS, Proof, Proved, Work};
use crate::trusted::language::SpecSource;
use crate::trusted::model::{Context, Goal, Objective, Problem};
use crate::trusted::statement::fact::Fact;
use crate::trusted::statement::text::heading;
use crate::trusted::statement::text::page::{Page, mark, plural};
use crate::trusted::statement::warnings::of_results;
use crate::trusted::statement::{FORMAT, Statement, Status};

/// What checking a certificate showed. It displays as the text of `pidcert verify`.
#[derive(Clone, Debug)]
pub struct Verification {
    problem: Problem,
    set: Vec<(String, String)>,
    checked: Vec<Checked>,
    warnings: Vec<Warning>,
    flaws: Vec<String>,
    verdict: Option<Status>,
}

#[derive(Clone, Debug)]
enum Checked {
    True(Objective, Box<Proved<Answer>>),
    /// Estimated or undecided, so there is nothing to check.
    Unvouched(Objective, Status),
}

impl Checked {
    fn statement(&self) -> Option<Statement<'_>> {
        match self {
            Checked::True(objective, answer) => Some(Statement { objective, answer }),
            Checked::Unvouched(..) => None,
        }
    }
}

impl Verification {
    /// Whether every proved and every refuted result follows from its proof.
    pub fn holds(&self) -> bool {
        self.flaws.is_empty()
    }

    /// The certificate's verdict, if the certificate holds.
    pub fn verdict(&self) -> Option<Status> {
        self.verdict.filter(|_| self.holds())
    }

    /// Each claim that does not follow, with the reason.
    pub fn flaws(&self) -> &[String] {
        &self.flaws
    }
}

fn status(stated: &Value) -> Option<Status> {
    Status::ALL.into_iter().find(|status| stated == status.word())
}

fn check(
    context: &Context,
    objective: &Objective,
    result: &Value,
    mut proof: Value,
    work: &mut Work,
) -> Result<Checked, String> {
    follows(&result["objective"], &Fact::plain(objective.name), "objective")?;
    follows(&result["line"], &Fact::plain(objective.line), "line")?;
    let stated =
        status(&result["status"]).ok_or_else(|| format!("{} is no status", brief(&result["status"])))?;
    if stated == Status::Undecided
        || (stated == Status::Estimated && !matches!(objective.goal, Goal::Optimum { .. }))
    {
        let is_estimate = matches!(objective.goal, Goal::StepResponse { .. });
        if !proof.is_null() || (stated == Status::Estimated && !is_estimate) {
            return Err(format!("the status is stated as {stated}, which does not go with its proof"));
        }
        let is_remark =
            |name: &String| ["objective", "line", "status", "reason", "help"].contains(&name.as_str());
        if stated == Status::Undecided
            && !result.as_object().is_some_and(|fields| fields.keys().all(is_remark))
        {
            return Err("an undecided result states more than why it is undecided".into());
        }
        return Ok(Checked::Unvouched(objective.clone(), stated));
    }
    work.bits = PRECISIONS
        .into_iter()
        .find(|bits| proof["bits"].as_f64() == Some(f64::from(*bits)))
        .ok_or("the proof names no known precision")?;
    claims::insert(&mut proof, result);
    let proof: Proof = serde_json::from_value(proof)
        .map_err(|error| harmless(&format!("the proof cannot be read: {error:.200}")))?;
    let mut mismatch = None;
    let answer = at_rising_precision(work, |work| {
        let answer = kernel::check(context, &objective.goal, &proof, work)?;
        let derived = Statement { objective, answer: &answer }.facts(context.problem);
        mismatch = follows(result, &Fact::Object(derived), "").err();
        // A stated enclosure may be tighter than this precision shows, so a mismatch gets another.
        if mismatch.is_some() { Err(Failure::Hypothesis("the result differs")) } else { Ok(answer) }
    });
    answer
        .map(|answer| Checked::True(objective.clone(), Box::new(answer)))
        .map_err(|failure| mismatch.unwrap_or_else(|| failure.to_string()))
}

/// Checks a certificate against the spec that it holds, without any search.
///
/// It is an error if the certificate cannot be read or has a newer format.
pub fn verify(certificate: &[u8]) -> Result<Verification, Error> {
    let contents = read(certificate)?;
    if contents.spec.set.is_empty() {
        return verify_contents(contents);
    }
    let verification = verify_contents(contents.clone())?;
    if verification.holds() {
        return Ok(verification);
    }

    // The first release took an uncertain name that is set for a plain number. What it proved of that loop stays true.
    let syntax = Arc::new(contents.spec.syntax.setting_plain_numbers());
    let spec = SpecSource { syntax, ..contents.spec };
    let is_another_loop = |problem: Problem| {
        (problem.system, problem.structure)
            != (verification.problem.system.clone(), verification.problem.structure.clone())
    };
    if !spec.problem().is_ok_and(is_another_loop) {
        return Ok(verification);
    }
    let mut older = verify_contents(Contents { spec, ..contents })?;
    let remark = Error::new(
        "the certificate takes an uncertain name that is set for a plain number, so its loop is smaller than the box's",
    );
    older.warnings.push(Warning {
        error: remark.with_help("run the spec again for the box's own"),
        is_always_strict: false,
    });
    Ok(if older.holds() { older } else { verification })
}

fn verify_contents(contents: Contents) -> Result<Verification, Error> {
    let Contents { spec, mut results, proofs, mut heading } = contents;
    // Remarks claim nothing, and are never shown. The warnings are found again from the spec.
    heading.shift_remove("warnings");
    for result in results.iter_mut().filter_map(Value::as_object_mut) {
        result.shift_remove("note");
    }
    let problem = spec.problem()?;
    let (mut checked, mut flaws, objectives) = (Vec::new(), Vec::new(), problem.objectives.len());
    let verdict = results.iter().filter_map(|result| status(&result["status"])).max();
    let opening = [
        ("format", Fact::plain(FORMAT)),
        ("verdict", verdict.map(|verdict| Fact::plain(verdict.word())).into()),
    ];
    flaws.extend(
        follows(
            &Value::Object(heading),
            &Fact::Object(opening.into_iter().chain(problem.facts()).collect()),
            "",
        )
        .err(),
    );
    if results.len() == objectives && proofs.len() == objectives {
        let mut allowance = Allowance::for_checking();
        let context = &spec.context(&problem);
        for ((objective, result), proof) in problem.objectives.iter().zip(&results).zip(proofs) {
            match allowance.spend(&problem, |work| check(context, objective, result, proof, work)) {
                Ok(outcome) => checked.push(outcome),
                Err(why) => flaws.push(format!("line {}, {}: {why}", objective.line, objective.name)),
            }
        }
    } else {
        let [wanted, results, proofs] =
            [(objectives, "objective"), (results.len(), "result"), (proofs.len(), "proof")]
                .map(|(count, noun)| plural(count, noun));
        flaws.push(format!("the spec has {wanted}, but the certificate has {results} and {proofs}"));
    }
    let statements = || checked.iter().filter_map(Checked::statement);
    let first_optimum = problem.optimum().map(|optimum| optimum.line);
    let chosen =
        statements().find(|it| Some(it.objective.line) == first_optimum).and_then(Statement::chosen_gains);
    for Statement { objective, answer } in statements() {
        if let Answer::Tuned(gains, _) = &**answer
            && Some(gains) != chosen
        {
            let Objective { line, name, .. } = objective;
            flaws.push(format!("line {line}, {name}: its gains are not those of the optimum"));
        }
    }
    let mut warnings = problem.warnings.clone();
    if let Some(verdict) = verdict.filter(|_| flaws.is_empty()) {
        warnings.extend(of_results(spec.text(), &problem, statements(), verdict));
    }
    Ok(Verification { problem, set: spec.set, checked, warnings, flaws, verdict })
}

impl fmt::Display for Verification {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.verdict() {
            Some(verdict) => writeln!(out, "The certificate is true. Its verdict is: {verdict}.\n")?,
            None => writeln!(out, "The certificate is NOT accepted.\n")?,
        }
        self.flaws.iter().try_for_each(|flaw| writeln!(out, "  does not follow: {flaw}\n"))?;
        write!(out, "{}", heading::warnings(&self.warnings, "warning"))?;
        writeln!(out, "It is about this loop:\n")?;
        self.problem.title.iter().try_for_each(|title| writeln!(out, "  title       {}", harmless(title)))?;
        self.set.iter().try_for_each(|(name, value)| {
            writeln!(out, "  set         {}", harmless(&format!("{name} = {value}")))
        })?;
        write!(out, "{}", heading::the_loop(&self.problem))?;
        self.checked.iter().try_for_each(|checked| match checked {
            Checked::True(objective, answer) => {
                let statement = Statement { objective, answer };
                let mut page = Page::new(&self.problem, mark(statement.status()).into());
                page.statement(statement);
                page.scope(objective);
                let rest =
                    "\n      Not vouched for: that no gains do better, and any figure of a time response.";
                writeln!(
                    out,
                    "\nChecked, line {} ({}):\n{}{}",
                    objective.line,
                    statement.status(),
                    page.text.trim_end(),
                    if statement.status() == Status::Estimated { rest } else { "" }
                )
            }
            Checked::Unvouched(objective, status) => {
                writeln!(out, "\nNot vouched for, line {}: {} is {status}.", objective.line, objective.name)
            }
        })
    }
}
