//! A box cut into cells, with a reason at each leaf.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::Ranges;
use crate::trusted::kernel::{Checked, Failure, require};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    /// The lower half follows, and then the upper.
    Cut { axis: usize, at: f64 },
    /// The reason with this place among the proof's rules the cell out, at the point re + j·im.
    Fails { reason: usize, point: [f64; 2] },
    /// Nothing is claimed of the cell.
    Open,
}

/// Each node before its halves. A certificate has it as one string.
///
/// Format: docs/certificates.md#trees.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Tree(pub(crate) Vec<Node>);

impl Tree {
    /// Shows each leaf with its cell. It succeeds only if those cells cover the root.
    pub(super) fn walk(
        &self,
        root: &Ranges,
        mut visit: impl FnMut(Ranges, &Node) -> Checked<()>,
    ) -> Checked<()> {
        let mut pending = vec![root.clone()];
        for node in &self.0 {
            let cell = pending.pop().ok_or(Failure::Hypothesis("a tree has a node too many"))?;
            let Node::Cut { axis, at } = *node else {
                visit(cell, node)?;
                continue;
            };
            let is_inside = cell.get(axis).is_some_and(|range| range.low < at && at < range.high);
            require(is_inside, "a cut lies outside its cell")?;
            let mut upper = cell.clone();
            let mut lower = cell;
            upper[axis] = Interval::new(at, upper[axis].high);
            lower[axis] = Interval::new(lower[axis].low, at);
            pending.push(upper);
            pending.push(lower);
        }
        require(pending.is_empty(), "a tree lacks a leaf")
    }
}

fn read_node(word: &str) -> Option<Node> {
    let number = |text: &str| text.parse::<f64>().ok().filter(|value| value.is_finite());
    if word == "?" {
        return Some(Node::Open);
    }
    if let Some((axis, at)) = word.split_once('|') {
        return Some(Node::Cut { axis: axis.parse().ok()?, at: number(at)? });
    }
    let (reason, point) = word.split_once('@')?;
    let (re, im) = point.split_once(',')?;
    Some(Node::Fails { reason: reason.parse().ok()?, point: [number(re)?, number(im)?] })
}

impl TryFrom<String> for Tree {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let nodes = text
            .split(' ')
            .map(|word| read_node(word).ok_or_else(|| format!("{word:.40} is no node of a tree")));
        Ok(Self(nodes.collect::<Result<_, _>>()?))
    }
}

impl From<Tree> for String {
    fn from(tree: Tree) -> Self {
        let shortest =
            |value: f64| std::cmp::min_by_key(format!("{value}"), format!("{value:e}"), String::len);
        let mut text = String::new();
        for node in tree.0 {
            // Writing to a string cannot fail.
            let _ = match node {
                Node::Cut { axis, at } => write!(text, "{axis}|{} ", shortest(at)),
                Node::Fails { reason, point: [re, im] } => {
                    write!(text, "{reason}@{},{} ", shortest(re), shortest(im))
                }
                Node::Open => write!(text, "? "),
            };
        }
        text.pop();
        text
    }
}
