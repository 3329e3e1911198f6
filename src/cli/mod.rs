//! The command line.

mod arguments;
mod audit;
mod batches;
mod drafts;
mod examples;
mod files;
mod fit;
mod output;
mod progress;
mod specs;
mod terminal;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use miette::{GraphicalReportHandler, GraphicalTheme};

use crate::report::{html, json, text};
use crate::run::Spec;
use crate::trusted::error::Error;
use crate::trusted::language::SPEC_BYTES;
use arguments::{Arguments, Audit, Command, Fit, Run};
use files::print;
use output::Output;
use terminal::{BAD_INPUT, exit_code, has_colour};

/// The `pidcert` program.
pub fn main() -> ExitCode {
    ExitCode::from(with_arguments(std::env::args_os().collect()))
}

/// The program with these arguments, of which the first is its name. It gives the exit code.
pub fn with_arguments(arguments: Vec<OsString>) -> u8 {
    let command = Arguments::parse_from(arguments).command;
    let outcome = match &command {
        Command::Run(arguments) => run(arguments),
        Command::Audit(arguments) => arguments.run(),
        Command::Fit(arguments) => arguments.run(),
        Command::Verify { certificate } => verify(certificate),
        Command::Example { name: None } => print(&examples::list()).map(|()| 0),
        Command::Example { name: Some(name) } => examples::named(name).and_then(print).map(|()| 0),
    };
    outcome.unwrap_or_else(|error| {
        let as_json = match command {
            Command::Run(Run { json: true, .. }) | Command::Fit(Fit { json: true, .. }) => {
                Some(json::laid_out(&json::of_error(&error)))
            }
            Command::Audit(Audit { json: true, .. }) => Some(format!("{}\n", json::of_error(&error))),
            _ => None,
        };
        if as_json.is_none_or(|text| print(&text).is_err()) {
            complain(&error);
        }
        BAD_INPUT
    })
}

fn complain(error: &Error) {
    let mut theme =
        if has_colour(&io::stderr()) { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    theme.characters.error = "error:".into();
    let mut text = String::new();
    if GraphicalReportHandler::new_themed(theme).with_width(100).render_report(&mut text, error).is_err() {
        text = format!("error: {error}\n");
    }
    // With standard error gone there is nobody left to tell.
    let _ = io::stderr().write_all(text.trim_start().as_bytes());
}

fn with_settings(spec: Spec, settings: &[String]) -> Result<Spec, Error> {
    settings.iter().try_fold(spec, |spec, setting| {
        let (name, value) = setting.split_once('=').ok_or_else(|| {
            Error::new(format!("--set {setting} gives no value")).with_help("write --set NAME=VALUE")
        })?;
        if spec.source.set.iter().any(|(known, _)| known == name.trim()) {
            return Err(Error::new(format!("--set gives {name} twice")));
        }
        Ok(spec.set(name.trim(), value.trim()))
    })
}

fn run(arguments: &Run) -> Result<u8, Error> {
    let spec = with_settings(Spec::from_bytes(&files::read(&arguments.spec, SPEC_BYTES)?)?, &arguments.set)?;
    files::keep_apart(&[&arguments.spec], &[arguments.certificate.as_deref(), arguments.html.as_deref()])?;
    let certificate = arguments.certificate.as_deref().map(Output::create).transpose()?;
    let page = arguments.html.as_deref().map(Output::create).transpose()?;
    if let Some(folder) = &arguments.figures {
        std::fs::create_dir_all(folder).map_err(|error| files::cannot("make", folder, &error))?;
    }
    let progress = progress::for_a_box();
    let report = Spec { is_strict: arguments.strict, ..spec }
        .run_with_progress(&|share| progress.set_position((100.0 * share) as u64));
    progress.finish_and_clear();
    let report = report?;
    certificate.map(|file| file.finish(report.certificate().as_bytes())).transpose()?;
    page.map(|file| file.finish(html::run::page(&report)?.as_bytes())).transpose()?;
    if let Some(folder) = &arguments.figures {
        for (name, content) in html::alone::files(&report)? {
            let path = folder.join(name);
            files::keep_apart(
                &[&arguments.spec],
                &[Some(&path), arguments.certificate.as_deref(), arguments.html.as_deref()],
            )?;
            Output::replacing(&path)?.finish(&content)?;
        }
    }
    print(&if arguments.json { report.to_json() } else { text::render(&report, has_colour(&io::stdout())) })?;
    Ok(exit_code(report.verdict()))
}

fn verify(certificate: &std::path::Path) -> Result<u8, Error> {
    let verification =
        crate::trusted::verify::verify(&files::read(certificate, crate::trusted::verify::MOST_BYTES)?)?;
    print(&verification.to_string())?;
    Ok(u8::from(!verification.holds()))
}
