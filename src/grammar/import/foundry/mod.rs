//! Reads Foundry VTT's roll tables: an export, an unpacked pack, or a `.db` with one on each line.
//!
//! A roll gives every result whose range holds the total, and is made again if there is none.

mod packs;
mod schema;
mod text;

use hashbrown::{HashMap, HashSet};

pub(super) use self::packs::Packs;
use self::packs::{Address, Index};
use self::schema::Outcome;
use super::json::{self, Value};
use super::spelling::{self, Draft, Nesting, Row};
use super::{Link, Report, Sink, Target, lookup, table, tidy_name};
use crate::chance::dice::Dice;
use crate::grammar::syntax::{Die, Faces, Name, Notation, Passage, Statement, StatementKind};
use crate::source::wording::quoted;
use crate::source::{Source, Span};

/// How many results a table's overlapping ranges may come to, counted once for each stretch.
const MAX_OVERLAPPING_RESULTS: usize = 1 << 20;

/// A quick look, before any JSON is read.
pub(super) fn may_be_foundry(source: &Source) -> bool {
    let text = source.text();
    match source.extension().as_str() {
        "json" => text.contains("\"results\"") || text.contains("\"!tables.results!"),
        extension => extension == "db",
    }
}

/// In a `.db`, a later line with the same id replaces or deletes a table.
fn tables(documents: &[Value]) -> Vec<&Value> {
    let all = documents
        .iter()
        .flat_map(|value| value.items().unwrap_or(std::slice::from_ref(value)));
    let mut seen = HashSet::new();
    let is_latest = |document: &&Value| {
        document.text_of("_id").is_empty() || seen.insert(document.text_of("_id").to_owned())
    };
    let mut tables: Vec<&Value> = all
        .rev()
        .filter(is_latest)
        .filter(|document| schema::is_table(document))
        .collect();
    tables.reverse();
    tables
}

fn list_names(tables: &[&Value], source: &Source) -> Vec<Name> {
    let stem = source
        .path()
        .and_then(|path| path.file_stem())
        .unwrap_or_default();
    let mut uses = HashMap::<String, usize>::new();
    let mut names = Vec::new();
    for table in tables {
        let choices = [table.text_of("name"), &stem.to_string_lossy(), "table"].map(tidy_name);
        let name = choices
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or_default();
        let times = uses.entry_ref(&name).or_default();
        *times += 1;
        names.push(Name::new(&if *times > 1 {
            format!("{name} {times}")
        } else {
            name
        }));
    }
    names
}

/// False if the file is some other JSON.
pub(super) fn read(report: &mut Report<'_, '_>, sink: Sink<'_>) -> bool {
    let source = report.source;
    if !may_be_foundry(source) {
        return false;
    }
    let json::Documents {
        values,
        diagnostics,
    } = json::documents(source);
    let tables = tables(&values);
    if tables.is_empty() {
        let is_foundrys =
            source.extension() == "db" || values.iter().any(|value| schema::owner(value).is_some());
        if is_foundrys {
            let hint = "a roll table has `results`, each with a `range`";
            report.error(
                "no-table",
                Span::default(),
                "this file holds no Foundry roll table",
                hint,
            );
        }
        return is_foundrys;
    }
    report.diagnostics.append(diagnostics);
    let mut reader = Reader {
        report,
        links: HashMap::new(),
    };
    let mut lines = Vec::new();
    for (table, name) in tables.iter().zip(list_names(&tables, source)) {
        let head = table.get("name").unwrap_or(table).span;
        let drafts = reader.table(table, &name, head);
        let report = &mut *reader.report;
        if drafts.is_empty() {
            sink(Statement::new(
                head,
                Passage::default(),
                Notation::Invocat2017,
                StatementKind::Broken(name.clone()),
            ));
        }
        for draft in drafts {
            report.imported.naming.new_lists.push(draft.name.clone());
            sink(draft.finish(source, report.diagnostics));
        }
        let label = if tables.len() > 1 {
            format!("{name}: ")
        } else {
            String::new()
        };
        let line = match table.get("replacement") {
            Some(replacement) if replacement.is_word("false") => format!("{label}{{{name}}}"),
            _ => format!("{label}({name})"),
        };
        lines.push(Passage::new(line, head));
    }
    for line in lines {
        table::print(line, Notation::Invocat2017, report, sink);
    }
    true
}

struct Reader<'r, 'a, 'd> {
    report: &'r mut Report<'a, 'd>,
    /// The name that stands for each table that is rolled, by its id.
    links: HashMap<String, Name>,
}

impl Reader<'_, '_, '_> {
    fn search<T>(&self, ask: impl Fn(&Index) -> Option<T>) -> Option<T> {
        Packs::search(self.report.library, self.report.source, ask)
    }

    /// None after an error.
    fn table(&mut self, table: &Value, name: &Name, head: Span) -> Vec<Draft> {
        let mut outcomes = self.outcomes(table, head);
        let mut formula = table.text_of("formula").trim().to_owned();
        if formula.is_empty() {
            formula = format!("1d{}", normalise(&mut outcomes).max(1));
        }
        let place = table.get("formula").map_or(head, |formula| formula.span);
        let Some(formula) = text::spelled_formula(&formula) else {
            let message = format!(
                "{} is not a formula that Invocat can roll",
                quoted(&formula)
            );
            self.report.error(
                "dice",
                place,
                message,
                "use dice and numbers, as in `2d6 + 1`",
            );
            return Vec::new();
        };
        let Some(rows) = self.rows(&outcomes, head) else {
            return Vec::new();
        };
        let bounds = Dice::parse(&formula).map_or(0..=0, |dice| dice.bounds());
        let can_come_up =
            |faces: Faces| faces.high >= *bounds.start() && faces.low <= *bounds.end();
        if !rows.iter().filter_map(|row| row.faces).any(can_come_up) {
            let message = format!(
                "no result of {} can come up on {}, so it gives nothing",
                quoted(name),
                quoted(&formula)
            );
            self.report.warn(
                "no-items",
                place,
                message,
                "mend its ranges, or reset the results that are drawn",
            );
            return vec![Draft::of_one(name, head, "")];
        }
        for outcome in outcomes
            .iter()
            .filter(|outcome| outcome.range.is_some_and(|faces| !can_come_up(faces)))
        {
            let message = format!("this result can never come up on {}", quoted(&formula));
            self.report.warn(
                "unreachable-row",
                outcome.span,
                message,
                "mend its range, or the formula",
            );
        }
        if let Some(die) = Die::parse(&formula)
            && let Some(rows) = lookup::weighed_by(die, rows.clone())
        {
            return vec![Draft {
                die: Some(die),
                ..Draft::new(name, head, rows)
            }];
        }
        let again = Row::new(format!("({name})"), head);
        let lookup::ByNumber { rows, offset } = lookup::by_number(rows, &again);
        vec![
            Draft::of_one(
                name,
                head,
                format!("(_{name} rows @ [[{formula}]]{offset:+})"),
            ),
            Draft::new(&format!("_{name} rows"), head, rows),
        ]
    }

    /// The results that have not been drawn.
    fn outcomes(&mut self, table: &Value, head: Span) -> Vec<Outcome> {
        let listed = table
            .get("results")
            .and_then(Value::items)
            .unwrap_or_default();
        let written = listed.iter().filter(|result| result.text().is_none());
        let mut outcomes: Vec<Outcome> = written.map(Outcome::read).collect();
        if outcomes.len() < listed.len() || listed.is_empty() {
            let apart = self.search(|index| index.results.get(table.text_of("_id")).cloned());
            outcomes.extend(apart.into_iter().flatten().map(|outcome| Outcome {
                span: head,
                ..outcome
            }));
        }
        if outcomes.len() < listed.len() {
            let message = format!(
                "{} of this table's results are in files that are not here",
                listed.len() - outcomes.len()
            );
            self.report.warn(
                "no-items",
                head,
                message,
                "keep the files of a pack in one folder",
            );
        }
        outcomes.retain(|outcome| !outcome.is_drawn);
        outcomes
    }

    fn rows(&mut self, outcomes: &[Outcome], head: Span) -> Option<Vec<Row>> {
        let mut ranges = Vec::new();
        let mut items = Vec::new();
        for outcome in outcomes {
            match outcome.range.filter(|faces| faces.low <= faces.high) {
                Some(faces) => {
                    ranges.push(faces);
                    items.push((self.item(outcome), outcome.span));
                }
                None => {
                    let message = "this result has no range, so it never comes up";
                    self.report.warn(
                        "unreachable-row",
                        outcome.span,
                        message,
                        "give it one, as in `\"range\": [1, 3]`",
                    );
                }
            }
        }
        let mut size = 0;
        let rows = lookup::stretches(&ranges, |holding| {
            let mut row = Row::default();
            size += holding.len();
            for &index in holding
                .iter()
                .take_while(|_| size <= MAX_OVERLAPPING_RESULTS)
            {
                let (spelled, span) = &items[index];
                let gap = if row.pieces.is_empty() { "" } else { "\\n" };
                row.pieces.push(([gap, spelled].concat(), *span));
            }
            row
        });
        if size > MAX_OVERLAPPING_RESULTS {
            self.report.error(
                "limit",
                head,
                "this table has too many overlapping ranges",
                "split it into several",
            );
            return None;
        }
        Some(rows)
    }

    fn item(&mut self, outcome: &Outcome) -> String {
        let by_id = |id: &String| self.search(|index| index.by_id.get(id).cloned());
        let address = match &outcome.target {
            schema::Target::None => None,
            schema::Target::InPack(id) => by_id(id),
            schema::Target::Table(id) => {
                let found = by_id(id)
                    .or_else(|| self.search(|index| index.by_name.get(&outcome.text).cloned()));
                if found.is_none() {
                    let message = format!(
                        "the table {} is not here, so its name is printed",
                        quoted(&outcome.text)
                    );
                    self.report.warn(
                        "undefined",
                        outcome.span,
                        message,
                        "export it into the same folder",
                    );
                    return spelling::text(&outcome.text, Nesting::Outside);
                }
                found
            }
        };
        if let Some(address) = address {
            return format!("({})", self.link(address, outcome));
        }
        let mut unread = Vec::new();
        let item = text::item(&outcome.text, &mut unread);
        for formula in unread {
            let message = format!(
                "{} is not dice that Invocat can roll, so it is printed",
                quoted(&formula)
            );
            self.report.warn(
                "dice",
                outcome.span,
                message,
                "use dice and numbers, as in `[[2d6 + 1]]`",
            );
        }
        item
    }

    fn link(&mut self, Address { path, list }: Address, outcome: &Outcome) -> Name {
        let key = format!("{}\n{list}", path.display());
        let number = self.links.len() + 1;
        let name = self.links.entry(key).or_insert_with(|| {
            let name = Name::new(&format!("_{list} {number}"));
            self.report.imported.naming.links.push(Link {
                name: name.clone(),
                target: Target::InFile {
                    path,
                    list: Some(list),
                },
                span: outcome.span,
                otherwise: outcome.text.clone(),
            });
            name
        });
        name.clone()
    }
}

/// Lays the ranges end to end by weight, as Foundry does without a formula. Gives the last number.
fn normalise(outcomes: &mut [Outcome]) -> i64 {
    let mut high = 0_i64;
    for outcome in outcomes {
        let low = high.saturating_add(1);
        high = high.saturating_add_unsigned(outcome.weight);
        outcome.range = Some(Faces { low, high });
    }
    high
}
