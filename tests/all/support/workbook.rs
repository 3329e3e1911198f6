//! Small workbooks, written as XML so that they can hold what no writer would.

use std::io::{Cursor, Write};

#[derive(Default)]
pub struct Book {
    sheets: Vec<Sheet>,
    formats: Vec<String>,
    pub asks_to_be_recalculated: bool,
}

#[derive(Default)]
pub struct Sheet {
    name: String,
    rows: String,
    pub is_hidden: bool,
    /// Such as `A1:B2`.
    pub merged: Vec<&'static str>,
    /// The range of a table whose last row is its totals.
    pub table_with_totals: Option<&'static str>,
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

pub fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

impl Book {
    pub fn of(rows: &str) -> Self {
        let mut book = Self::default();
        book.add("Loops", rows);
        book
    }

    pub fn first(&mut self) -> &mut Sheet {
        &mut self.sheets[0]
    }

    /// `2` is a number, `2@0%` one with a format, `'2` a text, `#N/A` an error, `=2` a formula with its saved
    /// value and `=` one without.
    fn cell(&mut self, name: &str, cell: &str) -> String {
        let (value, format) = cell.split_once('@').unwrap_or((cell, "General"));
        self.formats.push(escaped(format));
        let (kind, content) = match value.strip_prefix('=') {
            _ if value.is_empty() => ("n", String::new()),
            Some(saved) => ("n", format!("<f>1+1</f><v>{saved}</v>")),
            None if value.starts_with('#') => ("e", format!("<v>{value}</v>")),
            None if value.parse::<f64>().is_ok() => ("n", format!("<v>{value}</v>")),
            None => ("inlineStr", format!("<is><t>{}</t></is>", escaped(value.trim_start_matches('\'')))),
        };
        format!(r#"<c r="{name}" s="{}" t="{kind}">{content}</c>"#, self.formats.len() - 1)
    }

    /// Cells are separated by `|`. A row that starts with `~` is hidden.
    pub fn add(&mut self, name: &str, rows: &str) -> &mut Sheet {
        let mut xml = String::new();
        for (number, row) in (1..).zip(rows.lines()) {
            xml += &format!(r#"<row r="{number}" hidden="{}">"#, row.starts_with('~'));
            for (letter, cell) in ('A'..).zip(row.trim_start_matches('~').split('|')) {
                xml += &self.cell(&format!("{letter}{number}"), cell);
            }
            xml += "</row>";
        }
        self.sheets.push(Sheet { name: name.into(), rows: xml, ..Sheet::default() });
        self.sheets.last_mut().unwrap()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let link = |id: usize, kind: &str, target: &str| {
            format!(r#"<Relationship Id="r{id}" Type="x/{kind}" Target="{target}"/>"#)
        };
        let (mut parts, mut list, mut links) = (Vec::new(), String::new(), String::new());
        for (id, sheet) in self.sheets.iter().enumerate() {
            let state = if sheet.is_hidden { "hidden" } else { "visible" };
            list += &format!(r#"<sheet name="{}" state="{state}" r:id="r{id}"/>"#, sheet.name);
            links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
            let merged: String =
                sheet.merged.iter().map(|area| format!(r#"<mergeCell ref="{area}"/>"#)).collect();
            let xml = format!(
                "<worksheet><sheetData>{}</sheetData><mergeCells>{merged}</mergeCells></worksheet>",
                sheet.rows
            );
            parts.push((format!("xl/worksheets/{id}.xml"), xml));
            if let Some(area) = sheet.table_with_totals {
                parts.push((
                    format!("xl/worksheets/_rels/{id}.xml.rels"),
                    link(0, "table", "../tables/0.xml"),
                ));
                parts
                    .push(("xl/tables/0.xml".into(), format!(r#"<table ref="{area}" totalsRowCount="1"/>"#)));
            }
        }
        let (mut codes, mut styles) = (String::new(), String::new());
        for (id, code) in (164..).zip(&self.formats) {
            codes += &format!(r#"<numFmt numFmtId="{id}" formatCode="{code}"/>"#);
            styles += &format!(r#"<xf numFmtId="{id}"/>"#);
        }
        let calculation = format!(r#"<calcPr fullCalcOnLoad="{}"/>"#, self.asks_to_be_recalculated);
        parts.push((
            "xl/workbook.xml".into(),
            format!("<workbook><sheets>{list}</sheets>{calculation}</workbook>"),
        ));
        parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")));
        parts.push((
            "xl/styles.xml".into(),
            format!("<styleSheet><numFmts>{codes}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>"),
        ));
        zipped(&parts)
    }
}
