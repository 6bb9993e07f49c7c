//! Which text files are wildcards, and which of them a `__path__` means.

use hashbrown::{HashMap, HashSet};

use super::super::{Neighbour, Neighbours, text};
use super::syntax::{has_choices, paths_in, weighted};
use crate::source::Source;

#[derive(Debug, Default)]
pub(in crate::grammar::import) struct Collection {
    /// The text files, by index among the neighbours.
    texts: Vec<usize>,
    by_stem: HashMap<String, Vec<usize>>,
    /// Those that use the wildcards' own syntax.
    pub(super) writers: HashSet<usize>,
    /// Those that a wildcard takes lines from.
    pub(super) targets: HashSet<usize>,
}

impl Neighbours {
    pub(super) fn collection(&self) -> &Collection {
        self.wildcards.get_or_init(|| Collection::new(self.files()))
    }
}

/// Whether it has rows such as `20::cap`, and no other `::` outside braces.
pub(super) fn has_weights(file: &str) -> bool {
    let rows = || text::row_lines(file).map(|span| span.of(file));
    let is_weighted = |line: &str| weighted(line).is_some();
    let may_define = |line: &str| {
        line.split('{')
            .next()
            .is_some_and(|start| start.contains("::"))
    };
    file.contains("::")
        && rows().any(is_weighted)
        && rows().all(|line| is_weighted(line) || !may_define(line))
}

fn is_invocat(source: &Source) -> bool {
    !has_weights(source.text()) && text::is_invocat(source)
}

/// Whether the file has choices or variables, and is not Invocat, where braces are draws.
pub(super) fn writes_choices(source: &Source) -> bool {
    source.text().lines().any(has_choices) && !is_invocat(source)
}

impl Collection {
    fn new(files: &[Neighbour]) -> Self {
        let mut collection = Self::default();
        for (index, file) in files.iter().enumerate() {
            if file.source.extension() == "txt"
                && let Some(stem) = file.segments.last()
            {
                collection.texts.push(index);
                collection.by_stem.entry_ref(stem).or_default().push(index);
            }
        }
        let mut writers = HashSet::new();
        let mut targets = HashSet::new();
        let mut has_match = HashMap::new();
        for &index in &collection.texts {
            let source = &files[index].source;
            let mut writes = source.text().lines().any(has_choices);
            let mut paths = source.text().lines().flat_map(paths_in).peekable();
            if (!writes && paths.peek().is_none()) || is_invocat(source) {
                continue;
            }
            for pattern in paths {
                writes |= *has_match.entry(pattern).or_insert_with_key(|pattern| {
                    let found = collection.matches(pattern, files);
                    targets.extend(found.iter().copied());
                    !found.is_empty()
                });
            }
            writers.extend(writes.then_some(index));
        }
        Self {
            writers,
            targets,
            ..collection
        }
    }

    /// The files whose path from their folder fits, or else those whose path ends so.
    pub(super) fn matches(&self, pattern: &str, files: &[Neighbour]) -> Vec<usize> {
        let pattern = pattern.trim_start_matches("**/").replace("/**/", "/*");
        let stem = pattern.rsplit('/').next().unwrap_or_default();
        let candidates = if stem.contains(['*', '?']) {
            &self.texts[..]
        } else {
            self.by_stem.get(stem).map_or(&[][..], Vec::as_slice)
        };
        let fitting = |fits: &dyn Fn(&Neighbour) -> bool| -> Vec<usize> {
            candidates
                .iter()
                .copied()
                .filter(|&index| fits(&files[index]))
                .collect()
        };
        let whole = fitting(&|file| fits_glob(&pattern, &file.path_in_folder().join("/")));
        if !whole.is_empty() {
            return whole;
        }
        let anywhere = format!("*/{pattern}");
        fitting(&|file| fits_glob(&anywhere, &format!("/{}", file.segments.join("/"))))
    }
}

/// `*` is any run of characters, `/` included, and `?` is any one.
fn fits_glob(pattern: &str, path: &str) -> bool {
    let pattern: Vec<char> = pattern.chars().collect();
    let path: Vec<char> = path.chars().collect();
    let mut in_pattern = 0;
    let mut in_path = 0;
    // Just after the last star, and how far that star reaches.
    let mut retry = None;
    while in_path < path.len() {
        match pattern.get(in_pattern) {
            Some('*') => {
                in_pattern += 1;
                retry = Some((in_pattern, in_path));
            }
            Some(&wanted) if wanted == '?' || wanted == path[in_path] => {
                in_pattern += 1;
                in_path += 1;
            }
            _ => {
                let Some((after_star, reach)) = retry else {
                    return false;
                };
                in_pattern = after_star;
                in_path = reach + 1;
                retry = Some((after_star, in_path));
            }
        }
    }
    pattern[in_pattern..].iter().all(|&c| c == '*')
}
