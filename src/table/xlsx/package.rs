//! A workbook as a zip archive of XML parts.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, BufReader, Read, Seek};
use std::ops::ControlFlow;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

/// The limit on a part that is held in memory, and on a sheet, which is streamed. In MB, unpacked.
pub(super) const HELD_MB: u64 = 256;
pub(super) const STREAMED_MB: u64 = 2048;

pub(super) fn damaged(flaw: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("not a readable .xlsx workbook: {flaw}"))
}

/// A piece of XML. Names are without their prefixes.
pub(super) enum Node<'a> {
    Open(&'a str, Attributes<'a>),
    Text(&'a str),
    Close(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    pub(super) fn get(self, name: &str) -> Option<Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        let found =
            attributes.with_checks(false).flatten().find(|it| it.key.local_name().as_ref() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    pub(super) fn text(self, name: &str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub(super) fn count(self, name: &str) -> Option<usize> {
        self.get(name)?.trim().parse().ok()
    }

    pub(super) fn is_set(self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }
}

/// A link from one part to another.
pub(super) struct Link {
    pub(super) id: String,
    /// The last word of its type, such as `worksheet`.
    pub(super) kind: String,
    pub(super) part: String,
}

pub(super) struct Package<F> {
    archive: zip::ZipArchive<BufReader<F>>,
    /// Each part's place in the archive, by its name in lower case.
    places: HashMap<String, usize>,
}

impl<F: Read + Seek> Package<F> {
    pub(super) fn open(file: F) -> io::Result<Self> {
        let archive = zip::ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
        let names = archive.file_names_raw().map(|name| String::from_utf8_lossy(name).replace('\\', "/"));
        let places = names.enumerate().map(|(place, name)| (name.to_lowercase(), place)).collect();
        Ok(Self { archive, places })
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.places.contains_key(&part.to_lowercase())
    }

    /// Gives each node of a part to `visit`, until that breaks off.
    pub(super) fn walk(
        &mut self,
        part: &str,
        most_mb: u64,
        mut visit: impl FnMut(Node) -> io::Result<ControlFlow<()>>,
    ) -> io::Result<()> {
        let place =
            self.places.get(&part.to_lowercase()).ok_or_else(|| damaged(format!("it lacks {part:.60}")))?;
        let file = self.archive.by_index(*place).map_err(damaged)?;
        let size = file.size();
        if size > most_mb << 20 {
            let why =
                format!("the workbook's part {part:.60} is past the limit of {most_mb} MB; save it as CSV");
            return Err(io::Error::other(why));
        }
        // Asking for one byte more reaches the end, where the archive checks its sum.
        let mut reader =
            quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, file.take(size + 1)));
        reader.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        let mut depth = 0;
        loop {
            buffer.clear();
            let flow = match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(tag) => {
                    depth += 1;
                    visit(Node::Open(tag.local_name().as_ref(), Attributes(&tag)))?
                }
                Event::End(tag) => {
                    depth -= 1;
                    visit(Node::Close(tag.local_name().as_ref()))?
                }
                Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                    Some(c) => visit(Node::Text(c.encode_utf8(&mut [0; 4])))?,
                    None => visit(Node::Text(
                        resolve_xml_entity(&name).ok_or_else(|| damaged("unknown entity"))?,
                    ))?,
                },
                Event::Eof if depth == 0 => return Ok(()),
                Event::Eof => return Err(damaged(format!("{part:.60} is cut short"))),
                _ => continue,
            };
            if flow.is_break() {
                return Ok(());
            }
        }
    }

    /// Gives every node of a part that is held in memory to `visit`.
    pub(super) fn read(&mut self, part: &str, mut visit: impl FnMut(Node)) -> io::Result<()> {
        self.walk(part, HELD_MB, |node| {
            visit(node);
            Ok(ControlFlow::Continue(()))
        })
    }

    /// The links from a part, or from the package if its name is empty.
    pub(super) fn links(&mut self, part: &str) -> io::Result<Vec<Link>> {
        let (folder, name) = part.rsplit_once('/').unwrap_or(("", part));
        let list = resolved(folder, &format!("_rels/{name}.rels"));
        let mut links = Vec::new();
        if self.has(&list) {
            self.read(&list, |node| {
                if let Node::Open("Relationship", it) = node {
                    let kind = it.text("Type").rsplit('/').next().unwrap_or_default().to_owned();
                    links.push(Link { id: it.text("Id"), kind, part: resolved(folder, &it.text("Target")) });
                }
            })?;
        }
        Ok(links)
    }
}

fn resolved(folder: &str, target: &str) -> String {
    let start = if target.starts_with('/') { "" } else { folder };
    let mut path = Vec::new();
    for step in start.split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            name => path.push(name),
        }
    }
    path.join("/")
}
