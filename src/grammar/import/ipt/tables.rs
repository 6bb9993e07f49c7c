//! Makes the lists of a table: one to roll it, and more for each other way in which it is used.

use super::calls::computed_prefix;
use super::expression;
use super::file::{Action, Line, Table};
use super::keys::{self, Key, KeyedRow, Layout};
use super::scan;
use super::translator::{Translator, Way};
use crate::grammar::import::lookup::{self, ByNumber};
use crate::grammar::import::spelling::{Draft, Nesting, Row, protected, selection, text};
use crate::grammar::syntax::{Die, Faces};
use crate::source::Span;

/// A table whose text has been spelled.
pub(super) struct Spelled {
    layout: Layout,
    /// What is done before every pick.
    actions: Vec<(String, Span)>,
    /// With their weights, and any multiplier before their text.
    rows: Vec<Row>,
    /// The same without, and with the faces of those that have fixed ones.
    plain_rows: Vec<Row>,
    /// If rows are found by trying each in turn: the test of `__key` for each.
    tests: Option<Vec<Option<String>>>,
    default: Row,
    die: Option<Die>,
    /// Text that gives the key to look up.
    roll: Option<String>,
}

fn length(faces: Faces) -> u64 {
    u64::try_from(faces.high - faces.low + 1).unwrap_or(0)
}

impl Translator<'_> {
    pub(super) fn action(&mut self, action: Action, line: &Line) -> String {
        self.line = line.span;
        if action == Action::Shuffle {
            let callee = self.callee(&line.text, Way::Draw);
            return format!("({})", self.list_of(&callee, "__shuffle "));
        }
        let Some((variable, value)) = line
            .text
            .split_once('=')
            .filter(|(name, _)| !name.trim().is_empty())
        else {
            self.warn("", "this line sets nothing", "write it as `Set: name=text`");
            return String::new();
        };
        let value = self.inner(value.trim_start());
        let list = self.set_variable(variable);
        // A missing table is no error until something reads what it would have set.
        if self
            .failures
            .last()
            .is_some_and(|failure| value == format!("({})", failure.name))
        {
            return format!("({list} :: {value})");
        }
        match action {
            Action::Define => format!("({list} :: {})", protected(&value)),
            Action::Set | Action::Shuffle => selection(&list, &value),
        }
    }

    pub(super) fn spell_table(&mut self, table: &Table) -> Spelled {
        let (layout, keyed) = keys::read(table);
        self.row = 0;
        let actions = table
            .actions
            .iter()
            .map(|(action, line)| (self.action(*action, line), line.span));
        let actions = actions.collect();
        let default = match &table.default {
            Some(line) => self.spell_row(&line.text, line.span),
            None => Row::new("", table.name.span),
        };
        let is_searched = layout == Layout::Dictionary
            || (layout == Layout::Lookup
                && keyed.iter().any(|row| matches!(row.key, Key::Computed(_))));
        let mut spelled = Spelled {
            layout,
            actions,
            rows: Vec::new(),
            plain_rows: Vec::new(),
            tests: is_searched.then(Vec::new),
            default,
            die: None,
            roll: None,
        };
        for (index, row) in keyed.iter().enumerate() {
            self.row = index;
            self.add_row(row, &mut spelled);
        }
        self.spell_roll(table, &mut spelled);
        spelled
    }

    fn spell_row(&mut self, text: &str, span: Span) -> Row {
        self.line = span;
        Row::new(self.text(text, Nesting::Outside), span)
    }

    fn add_row(&mut self, row: &KeyedRow<'_>, table: &mut Spelled) {
        let mut plain = self.spell_row(row.text, row.line.span);
        let mut weighed = plain.clone();
        match (row.key, table.layout) {
            (Key::None, Layout::Lookup | Layout::Dictionary) => {
                self.warn(
                    "",
                    "this row has no key, so it is never looked up",
                    "start it with its number or word, and a colon",
                );
            }
            (Key::Numbers(faces), Layout::Weighted) if faces.low == faces.high => {
                weighed.weight = faces.low.max(0) as u64
            }
            (Key::Numbers(faces), _) => {
                if faces.high < faces.low {
                    self.warn(
                        "",
                        "this row's range runs backwards, so it never comes up",
                        "put the lower number first",
                    );
                }
                // An open end counts as one face.
                weighed.weight = if faces.high == i64::from(i32::MAX) {
                    1
                } else {
                    length(faces)
                };
                plain.faces = Some(faces);
            }
            (Key::Computed(key), Layout::Weighted | Layout::Ranges) => {
                let weight = self.computed_key(key, &|this, low, high| match high {
                    Some(high) => format!(
                        "[[{}-{}+1]]",
                        this.whole_number(high),
                        this.whole_number(low)
                    ),
                    None if table.layout == Layout::Ranges => "1".into(),
                    None => this.braces(low),
                });
                let weight = self.named(&weight);
                // Blanks after a multiplier are dropped.
                weighed
                    .pieces
                    .insert(0, (format!("(* ({weight}))\\e"), row.line.span));
            }
            (Key::None | Key::Word(_) | Key::Computed(_), _) => {}
        }
        if let Some(tests) = &mut table.tests {
            tests.push(match row.key {
                Key::None => None,
                Key::Word(word) => Some(format!(
                    "(__key.lower) = \"{}\"",
                    text(&word.to_lowercase(), Nesting::InBrackets)
                )),
                Key::Numbers(Faces { low, high }) => {
                    Some(format!("(__key) >= {low} and (__key) <= {high}"))
                }
                Key::Computed(key) => {
                    let holds = self.computed_key(key, &|this, low, high| {
                        let [low, high] =
                            [low, high.unwrap_or(low)].map(|end| this.whole_number(end));
                        format!("(if (__key) >= {low} and (__key) <= {high}: 1 | 0)")
                    });
                    Some(format!("({}) = 1", self.named(&holds)))
                }
            });
        }
        table.rows.push(weighed);
        table.plain_rows.push(plain);
    }

    /// `range` spells a branch from its one number, or its two. A branch of `-` gives 0.
    fn computed_key(
        &mut self,
        key: &str,
        range: &dyn Fn(&mut Self, &str, Option<&str>) -> String,
    ) -> String {
        let key = key.trim();
        if let Some(condition) = scan::condition(key) {
            return self.condition(&condition, |this, branch| this.computed_key(branch, range));
        }
        match (keys::faces(key), keys::ends(key)) {
            _ if matches!(key, "" | "-") => "0".into(),
            (Some(Faces { low, high }), _) if low < high => {
                range(self, &low.to_string(), Some(&high.to_string()))
            }
            (_, (low, high)) => range(self, low, (low.len() < key.len()).then_some(high)),
        }
    }

    fn spell_roll(&mut self, table: &Table, spelled: &mut Spelled) {
        self.line = table.roll.as_ref().unwrap_or(&table.name).span;
        let written = table.roll.as_ref().map(|roll| roll.text.trim());
        match (spelled.layout, written) {
            (Layout::Dictionary, Some(roll)) if expression::parse(roll).is_some() => {
                spelled.roll = Some(self.braces(roll))
            }
            (Layout::Dictionary, Some(roll)) => spelled.roll = Some(self.inner(roll)),
            (Layout::Lookup, _) => {
                let faces = spelled.plain_rows.iter().filter_map(|row| row.faces);
                let closed = faces.map(|faces| {
                    if faces.high == i64::from(i32::MAX) {
                        faces.low
                    } else {
                        faces.high
                    }
                });
                let in_conditions = table
                    .rows
                    .iter()
                    .filter_map(|row| highest_in_condition(&row.text));
                let highest = format!(
                    "1d{}",
                    closed.chain(in_conditions).max().unwrap_or(1).max(1)
                );
                let roll = written.unwrap_or(&highest);
                spelled.die = Die::parse(roll.trim_matches(['{', '}', '!']));
                spelled.roll = Some(self.whole_number(roll));
            }
            _ => {}
        }
    }

    fn add_list(&mut self, name: &str, rows: Vec<Row>) {
        self.drafts
            .push((self.file, Draft::new(name, self.line, rows)));
    }

    /// A list that does the table's actions, and then gives this text.
    fn add_after_actions(&mut self, name: &str, table: &Spelled, spelled: String) {
        let mut row = Row::new(spelled, self.line);
        row.pieces.splice(0..0, table.actions.iter().cloned());
        self.add_list(name, vec![row]);
    }

    pub(super) fn define_table(&mut self, index: usize, table: &Spelled) {
        let known = &self.tables[index];
        let name = known.list.to_string();
        let lower = known.folded_name.clone();
        let mut ways = known.ways.clone();
        let computed_ways = known.computed_ways.clone();
        self.file = known.file;
        self.line = known.table.name.span;
        let is_keyed = table.layout != Layout::Weighted;
        let stretches = if is_keyed && table.tests.is_none() {
            self.stretches(table)
        } else {
            Vec::new()
        };
        let by_die = table.die.filter(|_| table.tests.is_none()).and_then(|die| {
            let rows = lookup::with_gaps(stretches.clone(), die.reach(), &table.default);
            lookup::weighed_by(die, rows)
        });
        let is_looked_up = ways.contains(&Way::Pick) || (table.roll.is_some() && by_die.is_none());
        let rolled = match (by_die, &table.roll) {
            (Some(rows), _) => Draft {
                die: table.die,
                ..Draft::new(&name, self.line, rows)
            },
            (None, Some(roll)) => Draft::of_one(
                &name,
                self.line,
                format!("(__find {name}: __key = {})", protected(roll)),
            ),
            (None, None) if table.rows.iter().any(|row| row.weight > 0) => {
                Draft::new(&name, self.line, table.rows.clone())
            }
            (None, None) => Draft::new(&name, self.line, vec![table.default.clone()]),
        };
        if table.actions.is_empty() {
            self.drafts.push((self.file, rolled));
        } else {
            let rows = format!("__rows {name}");
            self.add_after_actions(&name, table, format!("({rows})"));
            self.drafts.push((
                self.file,
                Draft {
                    name: rows.into(),
                    ..rolled
                },
            ));
        }
        if is_looked_up {
            let found = self.finder(&name, table, stretches);
            self.define(&format!("__find {name}"), found);
        }
        if ways.contains(&Way::Pick) {
            self.add_after_actions(&format!("__pick {name}"), table, format!("(__find {name})"));
        }
        if ways.contains(&Way::Draw) {
            self.define_deck(&name, table);
        }
        if ways.contains(&Way::Draw) || (is_looked_up && (!is_keyed || table.tests.is_some())) {
            ways.insert(Way::Position);
        }
        if ways.contains(&Way::Position) {
            self.add_list(&format!("__nth {name}"), by_position(table));
        }
        for way in computed_ways {
            let prefixes = match way {
                Way::Draw => &["__draw ", "__left in ", "__shuffle "][..],
                _ => &[way.prefix()],
            };
            for prefix in prefixes {
                let from = computed_prefix(prefix) + &lower;
                match way {
                    Way::Position => self.add_list(&from, by_position(table)),
                    _ => self.define(&from, format!("({prefix}{name})")),
                }
            }
        }
    }

    /// The first row that holds a number has it.
    fn stretches(&mut self, table: &Spelled) -> Vec<Row> {
        let rows: Vec<&Row> = table
            .plain_rows
            .iter()
            .filter(|row| row.faces.is_some())
            .collect();
        let ranges: Vec<Faces> = rows.iter().filter_map(|row| row.faces).collect();
        let mut is_hidden: Vec<bool> = ranges.iter().map(|faces| faces.low <= faces.high).collect();
        let stretches = lookup::stretches(&ranges, |holding| {
            let first = holding.first().copied().unwrap_or_default();
            is_hidden[first] = false;
            rows[first].clone()
        });
        let head = self.line;
        for (row, _) in rows
            .iter()
            .zip(is_hidden)
            .filter(|&(_, is_hidden)| is_hidden && table.layout == Layout::Lookup)
        {
            self.line = row.pieces[0].1;
            self.warn(
                "",
                "a row above has this row's numbers, so it never comes up",
                "mend the numbers",
            );
        }
        self.line = head;
        stretches
    }

    /// Text that gives the row for `__key`.
    fn finder(&mut self, name: &str, table: &Spelled, stretches: Vec<Row>) -> String {
        let (list, offset) = if table.layout == Layout::Weighted || table.tests.is_some() {
            (format!("__nth {name}"), 1)
        } else {
            let ByNumber { rows, offset } = lookup::by_number(stretches, &table.default);
            self.add_list(&format!("__numbered {name}"), rows);
            (format!("__numbered {name}"), offset)
        };
        let default = format!("({list} @ 1)");
        let found = match &table.tests {
            None => format!("({list} @ [[floor((__key)+0){offset:+}]])"),
            Some(tests) => {
                let branch = |(position, test): (usize, &Option<String>)| {
                    Some(format!("if {}: {position} | ", test.as_ref()?))
                };
                let branches: String = (2..).zip(tests).filter_map(branch).collect();
                if branches.is_empty() {
                    return default;
                }
                format!("({list} @ ({branches}1))")
            }
        };
        if table.layout == Layout::Dictionary {
            return found;
        }
        format!(
            "(if {} = 1: {found} | {default})",
            self.helper("__is number", &[("__c", "(__key)")])
        )
    }

    /// The deck holds the rows' positions, so drawing leaves the table whole.
    fn define_deck(&mut self, name: &str, table: &Spelled) {
        let in_play = (2..).zip(&table.rows).filter(|(_, row)| row.weight > 0);
        let card = |(position, row): (usize, &Row)| {
            let multiplier = if row.pieces.len() > 1 {
                row.pieces[0].0.as_str()
            } else {
                ""
            };
            (format!("{multiplier}{position}"), row.weight)
        };
        let mut cards: Vec<(String, u64)> = in_play.map(card).collect();
        let size = cards.len();
        cards.extend(cards.is_empty().then(|| ("1".into(), 1)));
        let [deck, left] = ["__deck", "__left in"].map(|prefix| format!("{prefix} {name}"));
        let written: Vec<String> = cards
            .iter()
            .map(|(card, weight)| format!("{weight}  {card}"))
            .collect();
        self.define(
            &format!("__shuffle {name}"),
            format!("({deck} :: {})({left} <! {size})", written.join(" | ")),
        );
        let rows = cards
            .into_iter()
            .map(|(card, weight)| Row::new(card, self.line).weighing(weight));
        self.add_list(&deck, rows.collect());
        self.define(&left, size.to_string());
        let draw =
            format!("(if ({left}) > 0: ({left} <! [[({left})-1]])(__nth {name} @ {{{deck}}}))");
        self.add_after_actions(&format!("__draw {name}"), table, draw);
    }
}

/// The rows between two of the default, which `@` gives for any number past the ends.
fn by_position(table: &Spelled) -> Vec<Row> {
    let rows = table.plain_rows.iter().map(|row| Row {
        faces: None,
        ..row.clone()
    });
    let default = std::iter::once(table.default.clone());
    default.clone().chain(rows).chain(default).collect()
}

/// The highest number in a key such as `[when]…[do]1-40[else]1-5[end]`.
fn highest_in_condition(row: &str) -> Option<i64> {
    let (key, _) = scan::split_once(row, ":").filter(|(key, _)| key.starts_with('['))?;
    let branches = key
        .split(']')
        .filter_map(|piece| keys::faces(piece.split('[').next()?));
    branches.map(|faces| faces.high).max()
}
