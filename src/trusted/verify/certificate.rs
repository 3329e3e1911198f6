//! Checking a certificate with the parser, the model and the kernel alone.

use std::sync::Arc;

use serde_json::{Map, Value as Json};

use super::implies::follows;
use super::reading::{Contents, read};
use super::result::{self, Accepted, stated_status};
use super::verification::Verification;
use crate::trusted::error::{Error, Warning};
use crate::trusted::kernel::effort::Allowance;
use crate::trusted::language::SpecSource;
use crate::trusted::model::{Objective, Problem};
use crate::trusted::statement::fact::Fact;
use crate::trusted::statement::text::page::plural;
use crate::trusted::statement::warnings::of_results;
use crate::trusted::statement::{FORMAT, Statement, Status};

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
    let second_reading = verify_with_plain_numbers(contents, &verification.problem)?;
    Ok(second_reading.unwrap_or(verification))
}

/// Format 1 also has certificates that take an uncertain name that is set for a plain number. What they prove of
/// that loop is true, so they are accepted with a warning, and that loop is the one shown.
///
/// `None` unless this reading gives another loop than the `usual` one, and the certificate holds for it.
fn verify_with_plain_numbers(contents: Contents, usual: &Problem) -> Result<Option<Verification>, Error> {
    let syntax = Arc::new(contents.spec.syntax.setting_plain_numbers());
    let spec = SpecSource { syntax, ..contents.spec };
    let Ok(problem) = spec.problem() else { return Ok(None) };
    if problem.system == usual.system && problem.structure == usual.structure {
        return Ok(None);
    }
    let mut verification = verify_contents(Contents { spec, ..contents })?;
    if !verification.holds() {
        return Ok(None);
    }
    let remark = Error::new(
        "the certificate takes an uncertain name that is set for a plain number, so its loop is smaller than the box's",
    );
    let error = remark.with_help("run the spec again for the box's own");
    verification.warnings.push(Warning { error, is_always_strict: false });
    Ok(Some(verification))
}

/// Finds no flaw only if the heading matches the spec, each objective has one result that is accepted, and all
/// tuned results are about the optimum's gains.
///
/// The steps are those of docs/certificates.md#what-a-checker-does.
fn verify_contents(contents: Contents) -> Result<Verification, Error> {
    let Contents { spec, mut results, proofs, mut heading } = contents;

    // Remarks claim nothing, and are never shown (step 7).
    heading.shift_remove("warnings");
    for result in results.iter_mut().filter_map(Json::as_object_mut) {
        result.shift_remove("note");
    }

    // Step 1: the loop.
    let problem = spec.problem()?;

    // Step 2: the heading.
    let mut flaws = Vec::new();
    let verdict = results.iter().filter_map(stated_status).max();
    if let Err(flaw) = check_heading(heading, &problem, verdict) {
        flaws.push(flaw);
    }

    // Steps 3, 4 and 6: each result, under one allowance of work for them all.
    let mut checked = Vec::new();
    let objectives = &problem.objectives;
    if results.len() == objectives.len() && proofs.len() == objectives.len() {
        let mut allowance = Allowance::for_checking();
        let context = &spec.context(&problem);
        for ((objective, result), proof) in objectives.iter().zip(&results).zip(proofs) {
            match allowance.spend_on(&objective.goal, &problem, |work| {
                result::check(context, objective, result, proof, work)
            }) {
                Ok(accepted) => checked.push(accepted),
                Err(why) => flaws.push(flaw_in(objective, &why)),
            }
        }
    } else {
        let objectives = plural(objectives.len(), "objective");
        let results = plural(results.len(), "result");
        let proofs = plural(proofs.len(), "proof");
        flaws.push(format!("the spec has {objectives}, but the certificate has {results} and {proofs}"));
    }

    // Step 5: the gains of tuned results.
    let statements: Vec<Statement> = checked.iter().filter_map(Accepted::statement).collect();
    flaws.extend(flaws_in_tuned_gains(&problem, &statements));

    // Step 7: the warnings, found again from the spec.
    let mut warnings = problem.warnings.clone();
    if let Some(verdict) = verdict
        && flaws.is_empty()
    {
        warnings.extend(of_results(spec.text(), &problem, statements.into_iter(), verdict));
    }
    Ok(Verification { problem, checked, warnings, flaws, verdict })
}

/// Succeeds only if the heading states the format, the verdict and the spec's own facts, and nothing else.
fn check_heading(
    heading: Map<String, Json>,
    problem: &Problem,
    verdict: Option<Status>,
) -> Result<(), String> {
    let verdict = verdict.map(|verdict| Fact::plain(verdict.word()));
    let mut derived = vec![("format", Fact::plain(FORMAT)), ("verdict", verdict.into())];
    derived.extend(problem.facts());
    follows(&Json::Object(heading), &Fact::Object(derived), "")
}

/// One flaw for each requirement that was proved for other gains than the spec's optimum or region recommends.
fn flaws_in_tuned_gains(problem: &Problem, statements: &[Statement]) -> Vec<String> {
    let optimum_line = problem.tuner().map(|optimum| optimum.line);
    let optimum = statements.iter().find(|statement| Some(statement.objective.line) == optimum_line);
    let recommended = optimum.and_then(|optimum| optimum.chosen_gains());

    let mut flaws = Vec::new();
    for statement in statements {
        if let Some(gains) = statement.tuned_gains()
            && Some(gains) != recommended
        {
            flaws.push(flaw_in(statement.objective, "its gains are not the recommended ones"));
        }
    }
    flaws
}

fn flaw_in(objective: &Objective, why: &str) -> String {
    format!("line {}, {}: {why}", objective.line, objective.name)
}
