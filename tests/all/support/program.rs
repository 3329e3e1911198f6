//! Running the `pidcert` program.

use std::io::{Seek, Write};
use std::process::{Command, Output};

#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal ended the program.
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, err }
    }
}

pub fn command(arguments: &[&str], input: impl AsRef<[u8]>) -> Command {
    // A pipe would fill up if the program did not read it.
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref()).unwrap();
    file.rewind().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_pidcert"));
    command.args(arguments).stdin(file);
    command
}

pub fn pidcert(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    command(arguments, input).output().unwrap().into()
}
