//! Spells `[@table]`, `[!table]` and `[#key table]`, with their counts and parameters.

use super::expression::{self, Expression};
use super::file::Kind;
use super::filters::Filter;
use super::scan;
use super::translator::{Known, Translator, Way, folded, with_parameters};
use crate::grammar::syntax::is_name_char;
use crate::source::NearNames;
use crate::source::wording::quoted;

/// Stands between results until it is replaced by a separator that is worked out.
const SEPARATOR_MARK: &str = "\u{1f}";
/// A call with more blanks in it than this has no count or key.
const MAX_WORDS_IN_KEY: usize = 16;

/// The table of a call.
pub(super) enum Callee {
    Known(usize),
    /// Text that gives its name in lower case.
    Computed(String),
    /// A list that is an error to roll.
    Missing(String),
}

impl Way {
    /// Starts the name of the list that uses a table in this way.
    pub(super) fn prefix(self) -> &'static str {
        match self {
            Self::Roll => "",
            Self::Pick => "__pick ",
            Self::Position => "__nth ",
            Self::Draw => "__draw ",
        }
    }
}

/// Starts the name of the list that leads from a table's name in lower case to one of its lists.
pub(super) fn computed_prefix(prefix: &str) -> String {
    format!("__by{} ", prefix.trim_matches(['_', ' ']))
}

impl Translator<'_> {
    pub(super) fn callee(&mut self, written: &str, way: Way) -> Callee {
        let written = written.trim();
        if let Some(table) = self.find_table(written) {
            self.want(table, way);
            return Callee::Known(table);
        }
        if scan::is_fixed(written) {
            let mut message = format!("no table is called {}", quoted(written));
            let names = self.tables.iter().map(|known| known.table.name.text.trim());
            if let Some(meant) =
                NearNames::new(names.take_while(|_| !self.is_quiet)).closest(written)
            {
                message += &format!("; did you mean {}?", quoted(meant));
            }
            let hint = "mend the name, or add a `Use:` line for the file that has it";
            return Callee::Missing(self.failing_list(written, message, hint));
        }
        let start = folded(&written[..written.find(['[', '{']).unwrap_or(0)]);
        let end = folded(&written[written.rfind([']', '}']).map_or(written.len(), |at| at + 1)..]);
        for table in 0..self.tables.len() {
            let name = &self.tables[table].folded_name;
            if name.starts_with(&start) && name.ends_with(&end) {
                self.want(table, way);
                self.tables[table].computed_ways.insert(way);
            }
        }
        Callee::Computed(self.computed_name(written))
    }

    /// Keeps the fixed words in the open, so that analysis knows which tables they could mean.
    fn computed_name(&mut self, mut written: &str) -> String {
        let mut name = String::new();
        while !written.is_empty() {
            let bracket = scan::bracketed(written);
            let rest = match (scan::condition(written), &bracket) {
                (Some(condition), _) => condition.rest,
                (None, Some(bracket)) => bracket.rest,
                (None, None) => &written[written.find(['[', '{']).unwrap_or(written.len())..],
            };
            let piece = &written[..written.len() - rest.len()];
            if bracket.is_none() && piece.chars().all(is_name_char) {
                name += &piece.to_lowercase();
            } else {
                let spelled = self.inner(piece);
                name += &self.suffixed(
                    &spelled,
                    if bracket.is_some() {
                        "trim.lower"
                    } else {
                        "lower"
                    },
                );
            }
            written = rest;
        }
        name
    }

    /// The name of the table's list that starts with `prefix`.
    pub(super) fn list_of(&self, callee: &Callee, prefix: &str) -> String {
        match callee {
            Callee::Known(table) => format!("{prefix}{}", self.tables[*table].list),
            Callee::Computed(name) => computed_prefix(prefix) + name,
            Callee::Missing(list) => list.clone(),
        }
    }

    /// Parts the count or key from the table's name. Either may have blanks in it.
    fn key_and_name<'t>(&self, text: &'t str, way: Way) -> (Option<&'t str>, &'t str) {
        let blanks =
            scan::top_level(text).filter(|&at| text[at..].starts_with(char::is_whitespace));
        let splits: Vec<_> = blanks
            .take(MAX_WORDS_IN_KEY)
            .map(|at| (text[..at].trim(), text[at..].trim()))
            .collect();
        if self.find_table(text).is_some() {
            return (None, text);
        }
        let is_count = |key: &str| match expression::parse(key) {
            Some(Expression::Variable(_)) => key.starts_with('$'),
            parsed => parsed.is_some(),
        };
        let mut splits = splits
            .into_iter()
            .filter(|(key, _)| way == Way::Pick || is_count(key));
        let known = splits
            .clone()
            .find(|(_, name)| self.find_table(name).is_some());
        // `{land} beasts` is a name if there is no table of beasts, and `{n} {kind}` has a count.
        let is_likely = |(key, name): &(&str, &str)| {
            let ending = format!(" {}", folded(name));
            let ends_so = |known: &Known<'_>| known.folded_name.ends_with(&ending);
            way == Way::Pick || scan::is_fixed(key) || !self.tables.iter().any(ends_so)
        };
        match known.or_else(|| splits.next().filter(is_likely)) {
            Some((key, name)) => (Some(key), name),
            None => (None, text),
        }
    }

    /// `body` starts with the call's sign.
    pub(super) fn call(&mut self, written: &str, body: &str, filters: &[&str]) -> String {
        let mut way = match body.as_bytes()[0] {
            b'@' => Way::Roll,
            b'!' => Way::Draw,
            _ => Way::Pick,
        };
        let (store, target) = expression::store(&body[1..]);
        let with = scan::split_once(target, " with ").filter(|_| self.find_table(target).is_none());
        let (target, values) = with.map_or((target, Vec::new()), |(target, values)| {
            (target, scan::split(values, ","))
        });
        let (key, name) = self.key_and_name(target.trim(), way);
        if name.is_empty() {
            return self.refuse(
                written,
                "this call names no table".into(),
                "write it as `[@table]`",
            );
        }
        if way == Way::Pick && key.is_none() {
            way = Way::Position;
        }
        let callee = self.callee(name, way);
        let mut parameters = Vec::new();
        if let (Way::Pick, Some(key)) = (way, key) {
            parameters.push(("__key".to_owned(), self.key(key, &callee)));
        }
        for (number, value) in (1..).zip(values) {
            parameters.push((
                self.set_variable(&format!("{number}")),
                self.inner(value.trim()),
            ));
        }
        let spelled = match key.filter(|_| way != Way::Pick) {
            Some(count) if !matches!(callee, Callee::Missing(_)) => {
                self.repeated(callee, way, count, &parameters, filters)
            }
            _ => {
                let mut reference = self.list_of(&callee, way.prefix());
                if way == Way::Position {
                    reference = self.at_position(&callee);
                }
                self.filtered(with_parameters(&reference, &parameters), filters)
            }
        };
        self.stored(store, spelled)
    }

    /// The row of another table that stands where the row at hand does.
    fn at_position(&self, callee: &Callee) -> String {
        format!(
            "{} @ {}",
            self.list_of(callee, Way::Position.prefix()),
            self.row + 2
        )
    }

    fn key(&mut self, key: &str, callee: &Callee) -> String {
        let is_word = matches!(callee, Callee::Known(table) if self.tables[*table].table.kind == Some(Kind::Dictionary));
        match expression::parse(key) {
            Some(Expression::Dice(_) | Expression::Arithmetic(..)) if !is_word => {
                self.whole_number(key)
            }
            Some(Expression::Variable(_)) if key.starts_with('$') => self.read_variable(key),
            _ => self.inner(scan::unquoted(key).unwrap_or(key)),
        }
    }

    /// Filters act on each result until `implode` has joined them.
    fn repeated(
        &mut self,
        mut callee: Callee,
        way: Way,
        count: &str,
        parameters: &[(String, String)],
        filters: &[&str],
    ) -> String {
        let computed = match &mut callee {
            Callee::Computed(name) => Some(std::mem::replace(name, "(__name)".into())),
            Callee::Known(_) | Callee::Missing(_) => None,
        };
        let mut count = self.whole_number(count);
        if way == Way::Draw {
            count = format!(
                "[[min({count}, ({}))]]",
                self.list_of(&callee, "__left in ")
            );
        }
        let joining = filters
            .iter()
            .position(|filter| Filter::of(filter).name == "implode");
        let (for_each, for_all) = filters.split_at(joining.unwrap_or(filters.len()));
        let is_sorted = for_each
            .iter()
            .any(|filter| Filter::of(filter).name == "sort");
        let separator = match for_all.first().map(|implode| Filter::of(implode).argument) {
            None => " ",
            Some("") => ", ",
            Some(separator) => scan::unquoted(separator).unwrap_or(separator),
        };
        let is_fixed = scan::is_fixed(separator);
        let separator = self.inner(separator);
        let one = format!("({})", self.list_of(&callee, way.prefix()));
        let one = self.filtered(one, for_each);
        let order = if is_sorted { " sorted" } else { "" };
        let joiner = if is_fixed { &separator } else { SEPARATOR_MARK };
        let mut all = with_parameters(
            &format!("{} * {count}{order} \"{joiner}\"", self.named(&one)),
            parameters,
        );
        if let Some(name) = computed {
            all = with_parameters(&self.named(&all), &[("__name", name)]);
        }
        if !is_fixed {
            all = self.helper(
                "__replaced",
                &[("__a", &all), ("__b", SEPARATOR_MARK), ("__c", &separator)],
            );
        }
        self.filtered(all, for_all)
    }
}
