//! Exit codes, and whether to use colour.

use std::io::IsTerminal;

use crate::trusted::statement::Status;

pub(super) const BAD_INPUT: u8 = 2;

pub(super) fn exit_code(verdict: Status) -> u8 {
    match verdict {
        Status::Proved | Status::Estimated => 0,
        Status::Refuted => 1,
        Status::Undecided => 3,
    }
}

pub(super) fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
