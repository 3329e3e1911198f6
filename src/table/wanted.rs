//! What an audit looks for in a table.

use crate::trusted::error::Error;

#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub(crate) name: String,
    /// As the spec writes it.
    pub(crate) default: Option<String>,
}

/// What one spec needs of a row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Needs {
    pub(crate) inputs: Vec<Input>,
    pub(crate) time_unit: Option<&'static str>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    pub(crate) specs: Vec<Needs>,
    /// An input's name and the header of its column, from `--column`.
    pub(crate) mapped: Vec<(String, String)>,
    /// The header of the column that names each row's spec.
    pub(crate) spec_column: Option<String>,
    pub(crate) sheet: Option<String>,
}

impl Wanted {
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.specs.iter().flat_map(|spec| &spec.inputs)
    }

    pub(super) fn mapping(&self, input: &Input) -> Option<&str> {
        self.mapped.iter().find(|(name, _)| *name == input.name).map(|(_, header)| header.as_str())
    }

    /// The header that an input's column has.
    pub(super) fn header<'a>(&'a self, input: &'a Input) -> &'a str {
        self.mapping(input).unwrap_or(&input.name)
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if self.inputs().next().is_none() {
            return Err(Error::new("the spec has no inputs, so every row would be the same loop")
                .with_help("name the table's columns on a line such as `input K, T, L`"));
        }
        for (place, (name, _)) in self.mapped.iter().enumerate() {
            if self.mapped[..place].iter().any(|(earlier, _)| earlier == name) {
                return Err(Error::new(format!("--column gives {name} twice")));
            }
            if !self.inputs().any(|input| input.name == *name) {
                let mut names: Vec<&str> = self.inputs().map(|input| input.name.as_str()).collect();
                names.sort_unstable();
                names.dedup();
                return Err(Error::new(format!("--column names {name}, which is no input")).with_help(
                    format!("write --column INPUT=HEADER, where INPUT is one of {:.200}", names.join(", ")),
                ));
            }
        }
        Ok(())
    }
}
