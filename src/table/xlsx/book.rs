//! What the sheets of a workbook share: their list, the texts and the number formats.

use std::collections::HashMap;
use std::io::{self, Read, Seek};
use std::sync::Arc;

use super::package::{Node, Package, damaged};
use crate::table::format::Format;

#[derive(Clone)]
pub(super) struct Listed {
    pub(super) name: String,
    pub(super) part: String,
    pub(super) is_visible: bool,
}

pub(super) struct Book {
    /// Without the charts.
    pub(super) sheets: Vec<Listed>,
    /// Whether it asks to be recalculated, so that the saved values of its formulas mean nothing.
    pub(super) is_stale: bool,
    /// The shared texts end to end, and where each ends.
    texts: String,
    ends: Vec<usize>,
    /// The format of each style.
    formats: Vec<Arc<Format>>,
    general: Arc<Format>,
}

/// The code of a format that every workbook has.
fn built_in(id: usize) -> &'static str {
    match id {
        1 => "0",
        2 => "0.00",
        3 => "#,##0",
        4 => "#,##0.00",
        9 | 67 => "0%",
        10 | 68 => "0.00%",
        11 => "0.00E+00",
        14..=17 | 27..=31 | 36 | 50..=58 => "yyyy-mm-dd",
        18 => "h:mm AM/PM",
        19 => "h:mm:ss AM/PM",
        20 | 32..=35 => "h:mm",
        21 => "h:mm:ss",
        22 => "yyyy-mm-dd h:mm",
        45 => "mm:ss",
        46 => "[h]:mm:ss",
        47 => "mm:ss.0",
        _ => "General",
    }
}

fn formats<F: Read + Seek>(
    package: &mut Package<F>,
    part: &str,
    counts_from_1904: bool,
) -> io::Result<Vec<Arc<Format>>> {
    let mut codes = HashMap::new();
    let mut ids = Vec::new();
    let mut list = String::new();
    package.read(part, |node| match node {
        Node::Open(name @ ("numFmts" | "cellXfs"), _) => list = name.to_owned(),
        Node::Close("numFmts" | "cellXfs") => list.clear(),
        Node::Open("numFmt", it) if list == "numFmts" => {
            drop(codes.insert(it.count("numFmtId"), it.text("formatCode")))
        }
        Node::Open("xf", it) if list == "cellXfs" => ids.push(it.count("numFmtId").unwrap_or(0)),
        _ => {}
    })?;
    let mut known = HashMap::new();
    let format = |id: usize| {
        let code = codes.get(&Some(id)).map_or(built_in(id), String::as_str);
        Arc::clone(known.entry(id).or_insert_with(|| Arc::new(Format::new(code, counts_from_1904))))
    };
    Ok(ids.into_iter().map(format).collect())
}

/// Gathers the text of a cell from its runs, without the hints for pronouncing it.
#[derive(Default)]
pub(super) struct Runs {
    is_in_text: bool,
    is_in_hint: bool,
}

impl Runs {
    pub(super) fn visit(&mut self, node: &Node, text: &mut String) {
        match node {
            Node::Open("t", _) => self.is_in_text = true,
            Node::Close("t") => self.is_in_text = false,
            Node::Open("rPh", _) => self.is_in_hint = true,
            Node::Close("rPh") => self.is_in_hint = false,
            Node::Text(run) if self.is_in_text && !self.is_in_hint => text.push_str(run),
            _ => {}
        }
    }
}

impl Book {
    pub(super) fn read<F: Read + Seek>(package: &mut Package<F>) -> io::Result<Self> {
        for (part, ending) in [("content.xml", ".ods"), ("xl/workbook.bin", ".xlsb")] {
            if package.has(part) {
                let why = format!(
                    "it is an {ending} file, whose number formats pidcert cannot read; save it as .xlsx"
                );
                return Err(io::Error::other(why));
            }
        }
        let main = package.links("")?.into_iter().find(|link| link.kind == "officeDocument");
        let main = main.map_or("xl/workbook.xml".to_owned(), |link| link.part);
        let links = package.links(&main)?;
        let mut sheets = Vec::new();
        let mut is_stale = false;
        let mut counts_from_1904 = false;
        package.read(&main, |node| match node {
            Node::Open("calcPr", it) => is_stale = it.is_set("fullCalcOnLoad"),
            Node::Open("workbookPr", it) => counts_from_1904 |= it.is_set("date1904"),
            Node::Open("sheet", it) => sheets.push((it.text("name"), it.text("id"), it.text("state"))),
            _ => {}
        })?;
        let mut book = Self {
            sheets: Vec::new(),
            is_stale,
            texts: String::new(),
            ends: Vec::new(),
            formats: Vec::new(),
            general: Arc::new(Format::new("General", counts_from_1904)),
        };
        let by_id: HashMap<_, _> = links.iter().map(|link| (&link.id, link)).collect();
        for (name, id, state) in sheets {
            let link = by_id.get(&id).ok_or_else(|| damaged(format!("it lacks the sheet {name:.40}")))?;
            if !["chartsheet", "dialogsheet", "xlMacrosheet"].contains(&link.kind.as_str()) {
                let is_visible = !state.to_lowercase().ends_with("hidden");
                book.sheets.push(Listed { name, part: link.part.clone(), is_visible });
            }
        }
        let part = |kind: &str| {
            let link = links.iter().find(|link| link.kind == kind);
            link.map_or(format!("xl/{kind}.xml"), |link| link.part.clone())
        };
        if package.has(&part("styles")) {
            book.formats = formats(package, &part("styles"), counts_from_1904)?;
        }
        if package.has(&part("sharedStrings")) {
            let mut runs = Runs::default();
            package.read(&part("sharedStrings"), |node| match node {
                Node::Close("si") => book.ends.push(book.texts.len()),
                _ => runs.visit(&node, &mut book.texts),
            })?;
        }
        Ok(book)
    }

    pub(super) fn text(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.texts[start..end])
    }

    pub(super) fn format(&self, style: usize) -> &Arc<Format> {
        self.formats.get(style).unwrap_or(&self.general)
    }
}
