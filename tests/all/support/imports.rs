//! Which file of the crate uses which, read from its tokens. A re-export leads to the file that has the item.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::files::{files_under, in_project, read};

/// `["trusted", "kernel"]` for `src/trusted/kernel/mod.rs`, or the segments of a path in the code.
pub type Path = Vec<String>;

#[derive(Default)]
pub struct Module {
    /// What `use` and `pub use` bring in.
    imports: Vec<Path>,
    /// Every path that the code names, apart from what it only re-exports.
    pub paths: Vec<Path>,
}

pub struct Crate(pub BTreeMap<Path, Module>);

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

/// The paths that start at `at`, as `a::{b, c::d}` gives two, and the place after them.
fn paths_at(tokens: &[TokenTree], mut at: usize) -> (Vec<Path>, usize) {
    let mut path = vec![tokens[at].to_string()];
    while is(tokens.get(at + 1), ":") && is(tokens.get(at + 2), ":") {
        at += 3;
        match tokens.get(at) {
            Some(TokenTree::Ident(name)) => path.push(name.to_string()),
            Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Brace => {
                let mut inner = Module::default();
                inner.scan(list.stream());
                return (inner.paths.iter().map(|rest| [&path[..], rest].concat()).collect(), at + 1);
            }
            _ => break,
        }
    }
    (vec![path], at + 1)
}

impl Module {
    fn scan(&mut self, stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let before = |steps: usize| tokens.get(at.checked_sub(steps)?);
            match token {
                _ if is(Some(token), "mod") => at += if is(tokens.get(at + 1), "tests") { 3 } else { 2 },
                TokenTree::Ident(_) => {
                    let is_import = is(before(1), "use");
                    let is_export = is_import && (is(before(2), "pub") || is(before(3), "pub"));
                    let (paths, end) = paths_at(&tokens, at);
                    if is_import {
                        self.imports.extend(paths.clone());
                    }
                    if !is_export {
                        self.paths.extend(paths);
                    }
                    at = end;
                }
                // `pub(in path)` uses nothing.
                TokenTree::Group(group) if is(group.stream().into_iter().next().as_ref(), "in") => at += 1,
                TokenTree::Group(group) => {
                    self.scan(group.stream());
                    at += 1;
                }
                _ => at += 1,
            }
        }
    }
}

impl Crate {
    /// From each file's path under `src`, and its text.
    pub fn of(files: &[(&str, &str)]) -> Self {
        let mut modules = BTreeMap::new();
        for (name, text) in files {
            let parts = name.trim_end_matches(".rs").split(['/', '\\']);
            let path = parts.filter(|part| !["mod", "lib"].contains(part)).map(String::from).collect();
            let mut module = Module::default();
            module.scan(text.parse().unwrap());
            modules.insert(path, module);
        }
        Self(modules)
    }

    /// The library without its tests.
    pub fn read() -> Self {
        let mut files = Vec::new();
        for path in files_under("src", "rs") {
            let name = path.strip_prefix(in_project("src")).unwrap().to_str().unwrap().to_owned();
            if !name.contains("tests") && name != "main.rs" {
                files.push((name, read(&path)));
            }
        }
        Self::of(&files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>())
    }

    /// The module that has what a path names, if that is in the crate.
    fn home(&self, from: &Path, path: &Path) -> Option<Path> {
        let child = |parent: &Path, name: &String| [&parent[..], std::slice::from_ref(name)].concat();
        let is_local = ["crate", "super", "self"].contains(&path[0].as_str());
        if path.len() < 2 || !(is_local || self.0.contains_key(&child(from, &path[0]))) {
            return None;
        }
        let mut module = from.clone();
        for name in path {
            match name.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ if self.0.contains_key(&child(&module, name)) => module.push(name.clone()),
                _ => {
                    let import = self.0[&module].imports.iter().find(|import| import.last() == Some(name));
                    return import.and_then(|import| self.home(&module, import)).or(Some(module));
                }
            }
        }
        Some(module)
    }

    /// For each file or folder, the siblings that it uses. A folder's own file counts as its child `mod`.
    pub fn uses(&self) -> BTreeMap<String, BTreeSet<String>> {
        let mut uses: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (from, module) in &self.0 {
            for to in module.paths.iter().filter_map(|path| self.home(from, path)).filter(|to| to != from) {
                let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
                let sibling = |path: &Path| [&path[..], &["mod".to_owned()]].concat()[..=shared].join("/");
                uses.entry(sibling(from)).or_default().insert(sibling(&to));
            }
        }
        uses
    }

    /// The files and folders that use themselves by way of their siblings.
    pub fn in_circles(&self) -> Vec<String> {
        let uses = self.uses();
        let is_in_a_circle = |start: &&String| {
            let (mut reached, mut open) = (BTreeSet::new(), vec![*start]);
            while let Some(next) = open.pop() {
                open.extend(uses.get(next).into_iter().flatten().filter(|used| reached.insert(*used)));
            }
            reached.contains(start)
        };
        uses.keys().filter(is_in_a_circle).cloned().collect()
    }
}
