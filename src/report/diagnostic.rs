//! An error as `miette` draws it: the line of the input, with the place underlined.

use std::fmt;

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use crate::trusted::error::{Error, Place};

impl Diagnostic for Error {
    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(Error::help(self)?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.place()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let underline = self.place()?.underline.clone();
        Some(Box::new(std::iter::once(LabeledSpan::underline(underline))))
    }
}

impl SourceCode for Place {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (bytes, whole) = (self.excerpt.as_bytes(), (0..self.excerpt.len()).into());
        Ok(Box::new(MietteSpanContents::new(bytes, whole, self.line - 1, self.column - 1, 1)))
    }
}
