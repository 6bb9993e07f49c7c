//! Unparses Tracery rules. A push that stays becomes a statement in place, and one that its own rule
//! pops becomes a parameter, if need be of a list made up to hold what lies between.

use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashMap;

use super::list::one_line;
use super::text::{Position, quote};
use super::{ItemWriter, Unparser, Unwritable};
use crate::grammar::english::Modifier;
use crate::grammar::syntax::{Assignment, Part, Symbol};
use crate::source::Span;
use crate::source::wording::quoted;

/// A rule with a longer name does not lend it to the lists made up for it.
const MAX_OWNER_BYTES: usize = 60;
const AS_IT_IS: &str = "the Tracery file runs as it is, and an Invocat file can `:load` it";

/// For each push that these parts pop again, the index of the run of pops that ends it. For each pop
/// that has its push, the same.
pub(crate) fn scope_ends(parts: &[Part]) -> HashMap<usize, usize> {
    let mut ends = HashMap::new();
    let mut open = HashMap::<&str, Vec<usize>>::new();
    let mut run_start = 0;
    for (index, part) in parts.iter().enumerate() {
        match part {
            Part::Pop(_, name) => {
                if let Some(push) = open.get_mut(&**name).and_then(Vec::pop) {
                    ends.extend([(push, run_start), (index, run_start)]);
                }
                continue;
            }
            Part::Push(_, pushed) => open.entry(&pushed.name).or_default().push(index),
            _ => {}
        }
        run_start = index + 1;
    }
    ends
}

/// A modifier as it follows a dot, if Invocat has it.
fn spelled_suffix(modifier: &Modifier) -> Option<String> {
    if let Modifier::Replace(pair) = modifier {
        let (old, new) = &**pair;
        return Some(format!("replace {} {}", quote(old), quote(new)));
    }
    modifier.suffix().map(str::to_owned)
}

/// A made-up list that is still to be written.
struct Helper {
    name: String,
    /// What comes before its parts.
    opening: String,
    parts: Range<usize>,
}

/// One rule, and the lists that are still to be written for it.
struct Rule<'p> {
    parts: &'p [Part],
    ends: HashMap<usize, usize>,
    waiting: VecDeque<Helper>,
}

impl Unparser<'_> {
    pub(super) fn rule(
        &mut self,
        parts: &[Part],
        position: Position,
    ) -> Result<String, Unwritable> {
        let mut rule = Rule {
            parts,
            ends: scope_ends(parts),
            waiting: VecDeque::new(),
        };
        let item = self.write_parts(&mut rule, 0..parts.len(), ItemWriter::new(position))?;
        while let Some(Helper {
            name,
            opening,
            parts,
        }) = rule.waiting.pop_front()
        {
            let mut body = ItemWriter::new(Position::Item);
            body.push_code(&opening);
            let body = self.write_parts(&mut rule, parts, body)?;
            self.helpers.extend([&name, " :: ", &body, "\n"]);
        }
        Ok(item)
    }

    fn refuse(&self, span: Span, cause: &str) -> Unwritable {
        self.refusal(self.statement.passage.locate(span), cause, AS_IT_IS)
    }

    fn write_parts(
        &mut self,
        rule: &mut Rule<'_>,
        range: Range<usize>,
        mut item: ItemWriter,
    ) -> Result<String, Unwritable> {
        let mut index = range.start;
        while index < range.end {
            let part = &rule.parts[index];
            let end = rule.ends.get(&index).copied();
            index += 1;
            match (part, end) {
                (Part::Escape(_, meant), _) => item.literal.extend(meant),
                (Part::Symbol(span, symbol), _) => self.tag(*span, symbol, &mut item)?,
                (Part::Push(span, pushed), None) => item.push_code(&self.push(*span, pushed)?),
                (Part::Push(span, pushed), Some(end)) if end <= range.end => {
                    item.push_code(&self.scope(*span, pushed, rule, index..end)?);
                    index = end;
                }
                (Part::Push(span, pushed), Some(_)) => {
                    let cause = format!(
                        "{} is popped after something that was pushed before it",
                        quoted(&pushed.name)
                    );
                    return Err(self.refuse(*span, &cause));
                }
                (Part::Pop(..), Some(_)) => {}
                (Part::Pop(span, name), None) => {
                    return Err(self.refuse(
                        *span,
                        &format!("it pops {}, which is pushed somewhere else", quoted(name)),
                    ));
                }
                (Part::Silent(_, parts), _) => {
                    item.push_code(&format!(
                        "(unprinted text <! {})",
                        self.rule(parts, Position::Item)?
                    ));
                }
                _ => item.literal.push_str(part.span().of(self.text())),
            }
        }
        Ok(item.finish())
    }

    /// The symbol with the modifiers that Invocat shares, and those that are left.
    fn call<'s>(
        &self,
        span: Span,
        symbol: &'s Symbol,
    ) -> Result<(String, &'s [Modifier]), Unwritable> {
        let mut call = self
            .name(&symbol.name, self.statement.passage.locate(span))?
            .to_owned();
        let suffixes: Vec<String> = symbol.modifiers.iter().map_while(spelled_suffix).collect();
        for suffix in &suffixes {
            call.extend([".", suffix]);
        }
        Ok((call, &symbol.modifiers[suffixes.len()..]))
    }

    fn tag(&self, span: Span, symbol: &Symbol, item: &mut ItemWriter) -> Result<(), Unwritable> {
        let (call, others) = self.call(span, symbol)?;
        item.literal.extend(
            others
                .iter()
                .filter(|&other| *other == Modifier::InQuotes)
                .map(|_| '"'),
        );
        item.push_code(&format!("({call})"));
        for other in others {
            let cause = match other {
                Modifier::InQuotes => {
                    item.literal.push('"');
                    continue;
                }
                Modifier::Missing(_) => {
                    other.apply("", &mut item.literal);
                    continue;
                }
                Modifier::FirstPlural => "it has no modifier like `firstS`",
                Modifier::Comma => "it has no modifier like `comma`",
                _ => "it has no way to change text that is already in quotes",
            };
            return Err(self.refuse(span, cause));
        }
        Ok(())
    }

    fn push(&mut self, span: Span, pushed: &Assignment) -> Result<String, Unwritable> {
        let name = self.name(&pushed.name, self.statement.passage.locate(span))?;
        let items = self.items(&pushed.list.items)?;
        let mut code = format!("({name} {} ", if items.len() == 1 { "<!" } else { ":!" });
        one_line(&items, &mut code);
        Ok(code + ")")
    }

    /// A push that lasts while `body` is expanded.
    fn scope(
        &mut self,
        span: Span,
        pushed: &Assignment,
        rule: &mut Rule<'_>,
        body: Range<usize>,
    ) -> Result<String, Unwritable> {
        let name = self.name(&pushed.name, self.statement.passage.locate(span))?;
        if name.contains(';') {
            return Err(self.refuse(span, "the name of a parameter cannot hold `;`"));
        }
        let is_plain = |part: &Part| matches!(part, Part::Literal(_) | Part::Escape(..));
        let (value, opening) = match &pushed.list.items[..] {
            [only] => (self.rule(&only.parts, Position::Value)?, String::new()),
            // A parameter holds one text, but it gives the old list back even if it is defined again.
            several if several.iter().flat_map(|item| &item.parts).all(is_plain) => {
                ("\\e".into(), self.push(span, pushed)?)
            }
            _ => {
                return Err(self.refuse(
                    span,
                    &format!(
                        "it gives {} several rules with tags in them, and takes them back",
                        quoted(name)
                    ),
                ));
            }
        };
        if let ([Part::Symbol(span, symbol)], "") = (&rule.parts[body.clone()], opening.as_str())
            && let (call, []) = self.call(*span, symbol)?
        {
            return Ok(format!("({call}: {name} = {value})"));
        }
        self.helper_count += 1;
        let owner = match self.owner() {
            Some(owner) if owner.len() <= MAX_OWNER_BYTES => owner.to_string(),
            _ => format!("rule at {}", self.statement.head.start),
        };
        let helper = format!("{owner}, part {}", self.helper_count);
        let code = format!("({helper}: {name} = {value})");
        rule.waiting.push_back(Helper {
            name: helper,
            opening,
            parts: body,
        });
        Ok(code)
    }
}
