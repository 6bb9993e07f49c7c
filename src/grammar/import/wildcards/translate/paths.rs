//! Makes the list that a `__path__` stands for, out of the files that it matches.

use hashbrown::{HashMap, HashSet};

use super::Translator;
use crate::grammar::import::wildcards::{Reading, WeightedLine, lines};
use crate::grammar::import::{Link, Neighbour, Target};
use crate::grammar::syntax::Name;
use crate::source::Span;

/// What is known of the paths that have been met. A path may be on every line, so none is looked up twice.
#[derive(Default)]
pub(super) struct Paths {
    files: HashMap<String, Vec<usize>>,
    different_lines: HashMap<String, usize>,
    /// The list that stands for each.
    lists: HashMap<String, String>,
    pools: HashMap<String, String>,
    unfilled: Vec<Pool>,
}

/// The lines of several files as one list, for a count to choose from.
struct Pool {
    name: String,
    files: Vec<usize>,
    span: Span,
}

impl<'a> Translator<'_, 'a, '_> {
    pub(super) fn files(&self) -> &'a [Neighbour] {
        self.report.library.neighbours.files()
    }

    fn reading_of(&self, file: usize) -> Reading {
        let writers = &self.report.library.neighbours.collection().writers;
        if writers.contains(&file) {
            Reading::Wildcards
        } else {
            Reading::Target
        }
    }

    pub(super) fn lines_of(&self, file: usize) -> Vec<WeightedLine> {
        lines(&self.files()[file].source, self.reading_of(file))
    }

    /// The files that the path means, but for those with no lines.
    pub(super) fn matches(&mut self, path: &str) -> Vec<usize> {
        if let Some(known) = self.paths.files.get(path) {
            return known.clone();
        }
        let collection = self.report.library.neighbours.collection();
        let mut files = collection.matches(path, self.files());
        files.retain(|&file| !self.lines_of(file).is_empty());
        self.paths.files.insert(path.to_owned(), files.clone());
        files
    }

    fn link(&mut self, about: &str, target: Target, written: &str) -> String {
        let name = self.fresh_name(about);
        self.report.imported.naming.links.push(Link {
            name: Name::new(&name),
            target,
            span: self.line,
            otherwise: written.to_owned(),
        });
        name
    }

    fn link_to_file(&mut self, file: usize, written: &str) -> String {
        let file = &self.files()[file];
        let path = file.source.path().map(Into::into).unwrap_or_default();
        self.link(
            &file.path_in_folder().join("/"),
            Target::InFile { path, list: None },
            written,
        )
    }

    /// Several files are pooled, so a longer one is likelier.
    pub(super) fn list_for(&mut self, path: &str, written: &str) -> String {
        if let Some(name) = self.paths.lists.get(path) {
            return name.clone();
        }
        let name = match self.matches(path)[..] {
            [] => self.link(path, Target::Named(Name::new(path)), written),
            [file] => self.link_to_file(file, written),
            ref files => {
                let total =
                    |&file: &usize| self.lines_of(file).iter().map(|line| line.weight).sum();
                let weights: Vec<f64> = files.iter().map(total).collect();
                let items = files
                    .iter()
                    .map(|&file| format!("({})", self.link_to_file(file, written)));
                let items = items.collect();
                let name = self.fresh_name(&path.replace('*', "any"));
                self.add_list(&name, items, &weights);
                name
            }
        };
        self.paths.lists.insert(path.to_owned(), name.clone());
        name
    }

    /// How many different lines of the path's files can come up.
    pub(super) fn different_lines(&mut self, path: &str) -> usize {
        if let Some(&known) = self.paths.different_lines.get(path) {
            return known;
        }
        let mut different = HashSet::new();
        for file in self.matches(path) {
            let text = self.files()[file].source.text();
            let lines = self.lines_of(file);
            let possible = lines.iter().filter(|line| line.weight > 0.0);
            different.extend(possible.map(|line| line.span.of(text)));
        }
        self.paths
            .different_lines
            .insert(path.to_owned(), different.len());
        different.len()
    }

    /// The list that has every line of the path's files as an item of its own.
    pub(super) fn pool_for(&mut self, path: &str, written: &str) -> String {
        let files = self.matches(path);
        if files.len() == 1 {
            return self.list_for(path, written);
        }
        if let Some(name) = self.paths.pools.get(path) {
            return name.clone();
        }
        let name = self.fresh_name("lines");
        self.paths.pools.insert(path.to_owned(), name.clone());
        self.paths.unfilled.push(Pool {
            name: name.clone(),
            files,
            span: self.line,
        });
        name
    }

    /// A pool's lines may ask for further pools, so they are spelled last and without recursion.
    pub(super) fn fill_pools(&mut self) {
        while let Some(Pool { name, files, span }) = self.paths.unfilled.pop() {
            self.line = span;
            let mut weights = Vec::new();
            let mut items = Vec::new();
            for file in files {
                let source = &self.files()[file].source;
                for line in self.lines_of(file) {
                    weights.push(line.weight);
                    items.push(self.spell_line(line.span.of(source.text()), self.reading_of(file)));
                }
            }
            self.add_list(&name, items, &weights);
        }
    }
}
