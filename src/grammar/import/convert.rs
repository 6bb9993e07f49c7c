//! Writes any file of lists as Invocat source with the same odds.

use hashbrown::{HashMap, HashSet};

use super::Library;
use crate::grammar::load::read_statements;
use crate::grammar::syntax::{
    Dialect, Name, Notation, Operator, Parser, Part, Statement, StatementKind,
};
use crate::grammar::unparse::{self, Weighted, scope_ends};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Source, Span};

/// What of a file is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kept {
    Everything,
    /// For one of many: neither its text nor its `:load` lines.
    Definitions,
}

#[cfg(test)]
pub(crate) fn convert(
    source: &Source,
    dialect: Option<Dialect>,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let neighbours = super::Neighbours::default();
    convert_in(
        source,
        dialect,
        neighbours.alone(),
        Kept::Everything,
        diagnostics,
    )
}

/// None if the file has errors, or rules that cannot be written in Invocat. Both are reported.
pub(crate) fn convert_in(
    source: &Source,
    dialect: Option<Dialect>,
    library: Library<'_>,
    kept: Kept,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let mut body = String::new();
    let mut uses = Uses::default();
    let mut refusals = Diagnostics::default();
    let mut was_text = false;
    let mut take = |written_in: &Source, statement: Statement<'_>| {
        let is_text = matches!(statement.kind, StatementKind::Text(_));
        let is_load = matches!(statement.kind, StatementKind::Load(_));
        if kept == Kept::Definitions && (is_text || is_load) {
            return;
        }
        uses.add(&statement);
        match unparse::statement(&statement) {
            Ok(text) => {
                let stands_apart = text.ends_with("\n\n") || is_text != was_text;
                let needs_gap = stands_apart && !body.is_empty() && !body.ends_with("\n\n");
                body.extend([if needs_gap { "\n" } else { "" }, &text]);
            }
            Err(refusal) => refusals.push(refusal.diagnostic(written_in)),
        }
        was_text = is_text;
    };
    read_statements(source, dialect, library, diagnostics, &mut take);
    if diagnostics.has_errors() {
        return None;
    }
    diagnostics.append(refusals);
    uses.check_scopes(source, diagnostics);
    let mut program = uses.placeholders() + &body;
    program.truncate(program.trim_end_matches('\n').len() + 1);
    if Parser::new(&Source::new("", program.as_str()), None).dialect() != Dialect::V2017 {
        program.insert_str(0, ":dialect 2017\n\n");
    }
    (!diagnostics.has_errors()).then_some(program)
}

/// How the statements of the older notations use names, which one statement cannot tell by itself.
#[derive(Default)]
struct Uses {
    /// Each defined name, and the symbols that its rules refer to.
    defined: HashMap<Name, Vec<Name>>,
    /// In the order that they are first referred to.
    referred: Vec<(Name, Notation)>,
    is_referred: HashSet<Name>,
    /// For each symbol, the rules that push it and leave it.
    kept_by: HashMap<Name, HashSet<Name>>,
    scoped: Vec<ScopedPush>,
}

/// A push that its own rule pops.
struct ScopedPush {
    symbol: Name,
    rule: Name,
    span: Span,
}

/// How many symbols the search for clashing pushes may visit before it assumes the worst.
const MAX_VISITED_SYMBOLS: usize = 5_000_000;

impl Uses {
    fn add(&mut self, statement: &Statement<'_>) {
        let (owner, items) = match &statement.kind {
            StatementKind::Assignment(assignment) => {
                (Some(&assignment.name), &assignment.list.items[..])
            }
            StatementKind::Text(item) => (None, std::slice::from_ref(item)),
            StatementKind::Broken(_) | StatementKind::Load(_) => return,
        };
        let mut symbols = Vec::new();
        let mut waiting: Vec<&[Part]> = items.iter().rev().map(|item| &item.parts[..]).collect();
        while let Some(parts) = waiting
            .pop()
            .filter(|_| statement.notation != Notation::Invocat2017)
        {
            let ends = scope_ends(parts);
            for (index, part) in parts.iter().enumerate() {
                match (part, owner) {
                    (Part::Symbol(_, symbol), _) => symbols.push(symbol.name.clone()),
                    (Part::Plain(span, _), _) => {
                        symbols.push(Name::new(
                            span.of(statement.passage.text()).trim_matches(['(', ')']),
                        ));
                    }
                    (Part::Reference(_, reference), _) => waiting.push(&reference.name.parts),
                    (Part::Silent(_, parts), _) => waiting.push(parts),
                    (Part::Push(span, pushed), Some(owner)) => {
                        waiting.extend(pushed.list.items.iter().map(|item| &item.parts[..]));
                        if ends.contains_key(&index) {
                            self.scoped.push(ScopedPush {
                                symbol: pushed.name.clone(),
                                rule: owner.clone(),
                                span: statement.passage.locate(*span),
                            });
                        } else {
                            self.kept_by
                                .entry(pushed.name.clone())
                                .or_default()
                                .insert(owner.clone());
                        }
                    }
                    _ => {}
                }
            }
        }
        let fresh = symbols
            .iter()
            .filter(|&name| self.is_referred.insert(name.clone()));
        self.referred
            .extend(fresh.map(|name| (name.clone(), statement.notation)));
        self.defined
            .extend(owner.map(|owner| (owner.clone(), symbols)));
    }

    /// Definitions for the names that have none, since each notation prints something else for them.
    fn placeholders(&self) -> String {
        let mut text = String::new();
        let undefined = self
            .referred
            .iter()
            .filter(|(name, _)| !self.defined.contains_key(name));
        for (name, notation) in undefined.filter(|(name, _)| unparse::is_writable_name(name)) {
            let printed = if *notation == Notation::Tracery {
                format!("(({name}))")
            } else {
                String::new()
            };
            unparse::assignment(
                name,
                Operator::Define,
                &[Weighted {
                    text: unparse::escape(&printed),
                    weight: 1,
                }],
                &mut text,
            );
        }
        if text.is_empty() {
            text
        } else {
            format!("-- What these names give until something sets them.\n{text}\n")
        }
    }

    /// A pop takes off the latest push, where a parameter brings back the oldest list. Reports the rules
    /// in which that could differ.
    fn check_scopes(&self, source: &Source, diagnostics: &mut Diagnostics) {
        let mut visits = 0;
        let mut checked = HashSet::new();
        for ScopedPush { symbol, rule, span } in &self.scoped {
            if !checked.insert((symbol, rule)) {
                continue;
            }
            let Some(keepers) = self.kept_by.get(symbol) else {
                continue;
            };
            let mut seen = HashSet::<_>::from([rule]);
            let mut waiting = vec![rule];
            while let Some(reached) = waiting.pop() {
                if keepers.contains(reached) || visits > MAX_VISITED_SYMBOLS {
                    let rule = quoted(rule);
                    let symbol = quoted(symbol);
                    let message = format!(
                        "Invocat cannot spell {rule}: {symbol} may be pushed again before it is popped here"
                    );
                    let hint = "give one of the two another name; or keep the Tracery file, which runs as it is";
                    diagnostics.push(
                        Diagnostic::error("unspellable", message)
                            .at(source.place(*span), "")
                            .hint(hint),
                    );
                    break;
                }
                let next = self.defined.get(reached).map_or(&[][..], Vec::as_slice);
                visits += next.len();
                waiting.extend(next.iter().filter(|&name| seen.insert(name)));
            }
        }
    }
}
