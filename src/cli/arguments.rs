//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

const PRIMER: &str = "\
A spec is a small text file:

    plant exp(-s)/(4*s + 1)
    controller pid(kp = 3)
    find stabilizing_set

Gains that the controller line leaves out are free, and the objectives solve for them.
With every gain fixed, `require stable` proves or refutes that the loop is stable.

Try:
    pidcert fit bump.csv | pidcert run -                      tune from a step test
    pidcert example exchanger-robust-audit | pidcert run -    sign off a tuning over its tolerances
    pidcert example motor-current-sampled | pidcert run -     check gains at their sample rate
    pidcert example cascade-temperature | pidcert run -       check a cascade
    pidcert example cooler-overshoot | pidcert run -          prove an overshoot
    pidcert audit loop.pid loops.csv                          audit a site's export
    pidcert example                                           list the built-in specs

Exit status: 0 proved or estimated, 1 refuted, 2 bad input, 3 undecided.";

/// Proves things about PID loops with dead time, with the true delay and no frequency grid.
#[derive(Parser)]
#[command(name = "pidcert", version, after_help = PRIMER, arg_required_else_help = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Answer the objectives of a spec
    #[command(after_help = PRIMER)]
    Run(Run),
    /// Check a certificate again, without any search
    #[command(
        after_help = "Exit status: 0 the certificate is true, whatever its verdict; 1 a claim does not follow; 2 unreadable."
    )]
    Verify {
        /// A file from `run --certificate`, or - for standard input
        certificate: PathBuf,
    },
    /// Run a spec once for each row of a table
    #[command(
        after_help = "Columns named like the spec's inputs set them, in the unit of the header; other columns pass through.\nThe exit status is that of the worst row."
    )]
    Audit(Audit),
    /// Estimate a box of models from a step test, and print a spec that tunes for it
    #[command(
        after_help = "From a trend to a proved tuning:\n    pidcert fit bump.csv | pidcert run -\n\nWithout flags, the columns are found by their usual names: time or timestamp; OP, CO, MV or u; PV or y."
    )]
    Fit(Fit),
    /// List the built-in specs, or print one
    Example { name: Option<String> },
}

#[derive(Args)]
pub(super) struct Run {
    /// A .pid file, or - for standard input
    pub(super) spec: PathBuf,
    /// Give an input its value, or override a let
    #[arg(long, value_name = "NAME=VALUE")]
    pub(super) set: Vec<String>,
    /// Treat a warning as bad input
    #[arg(long)]
    pub(super) strict: bool,
    /// Print the report as JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Write the report as one page with pictures
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
    /// Write each plot as an SVG, with its data as CSV
    #[arg(long, value_name = "FOLDER")]
    pub(super) figures: Option<PathBuf>,
    /// Write the report with its proofs, for `pidcert verify`
    #[arg(long, value_name = "FILE")]
    pub(super) certificate: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Audit {
    /// A .pid file with an `input` line, or with --spec-column a folder of them
    pub(super) spec: PathBuf,
    /// A CSV, TSV or .xlsx file with one loop a row, or - for standard input
    pub(super) table: PathBuf,
    /// Take an input from the column with this header
    #[arg(long, value_name = "NAME=HEADER")]
    pub(super) column: Vec<String>,
    /// Run each row with the spec of the folder that this column names
    #[arg(long, value_name = "HEADER")]
    pub(super) spec_column: Option<String>,
    /// Audit this sheet of a workbook
    #[arg(long, value_name = "NAME")]
    pub(super) sheet: Option<String>,
    /// Write the table with the verdict and each measure added: .xlsx, .csv, .tsv, or - for standard output
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// Write one page with the counts, pictures of the margins and a table that sorts
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
    /// Keep a certificate for each row in this folder
    #[arg(long, value_name = "FOLDER")]
    pub(super) certificates: Option<PathBuf>,
    /// Print one JSON report a line, in place of the summary
    #[arg(long)]
    pub(super) json: bool,
    /// Treat a warning as bad input
    #[arg(long)]
    pub(super) strict: bool,
    /// How many loops to work on at once [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) jobs: Option<u16>,
}

#[derive(Args)]
pub(super) struct Fit {
    /// A CSV, TSV or .xlsx file with one row for each time, or - for standard input
    pub(super) data: PathBuf,
    /// The column of the times, by its name or its number from 1
    #[arg(long, value_name = "COLUMN")]
    pub(super) time: Option<String>,
    /// The column of the plant's input, which is the controller's output
    #[arg(long, value_name = "COLUMN")]
    pub(super) input: Option<String>,
    /// The column of the plant's output, which is the measurement
    #[arg(long, value_name = "COLUMN")]
    pub(super) output: Option<String>,
    /// first_order, two_lags, oscillating or integrating [default: the simplest that the data support]
    #[arg(long, value_name = "NAME")]
    pub(super) model: Option<String>,
    /// Read this sheet of a workbook
    #[arg(long, value_name = "NAME")]
    pub(super) sheet: Option<String>,
    /// Print the fit as JSON, in place of the spec
    #[arg(long)]
    pub(super) json: bool,
    /// Write one page with the data, the model and the residuals
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
}
