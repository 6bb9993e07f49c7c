//! Reads a list of words as turtle commands.

use std::sync::Arc;

use super::Drawing;
use super::library::{Action, Library, Value, lacks_inputs, left_over};
use super::machine::Machine;
use super::vocabulary::{Command, is_quoted, number, quotation};
use crate::rules::rewrite::{PieceId, RuleSet};
use crate::rules::syntax::Statement;
use crate::rules::{Procedure, Program};
use crate::source::limits::{Limits, MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostics, Place, Severity, Span};

/// What a text costs to keep, however short, and the least that it adds to a picture.
const MIN_TEXT_BYTES: usize = 48;

/// The turtle goes on with `commands` after the words.
pub(in crate::rules) fn draw_words(
    rules: &RuleSet,
    words: impl Iterator<Item = PieceId> + Clone,
    commands: &[Arc<Procedure>],
    program: &Program,
    limits: &Limits,
) -> Result<Drawing, Diagnostics> {
    let lexicon = Lexicon {
        size: rules.pieces.len(),
        spelling: &|word| rules.spelling(word),
        place: &|word| rules.place(word),
    };
    let mut machine = Machine::new(limits.budget());
    machine.pen.turn(rules.control.heading.unwrap_or_default());
    walk(&lexicon, words, commands, program, machine)
}

/// Draws the turtle procedure that a statement begins with, if any, with the inputs given there.
pub(in crate::rules) fn draw_call(
    call: &Statement,
    commands: &[Arc<Procedure>],
    program: &Program,
    limits: &Limits,
) -> Result<Drawing, Diagnostics> {
    let part = &call.parts[0];
    let words: Vec<Span> = part
        .name()
        .into_iter()
        .chain(part.inputs.iter().copied())
        .collect();
    let lexicon = Lexicon {
        size: words.len(),
        spelling: &|word| call.text(words[word as usize]),
        place: &|word| call.at(words[word as usize]),
    };
    let machine = Machine::new(limits.budget());
    walk(&lexicon, 0..words.len() as u32, commands, program, machine)
}

/// The words that a list can hold, by number.
struct Lexicon<'a> {
    size: usize,
    spelling: &'a dyn Fn(u32) -> &'a str,
    place: &'a dyn Fn(u32) -> Place,
}

#[derive(Clone, Copy)]
enum Meaning {
    Action(Action),
    Number(f64),
    Quoted,
    Unknown,
}

/// A word is looked up once, and reported once, however often the rules have copied it.
#[derive(Clone, Copy, Default)]
struct Entry {
    meaning: Option<Meaning>,
    reported: bool,
}

struct Reader<'a, 'b> {
    lexicon: &'b Lexicon<'b>,
    entries: Vec<Entry>,
    library: Library<'a>,
    text_bytes: usize,
}

/// After a mistake it draws no more, but reads on to find the others.
fn walk<'a>(
    lexicon: &'a Lexicon<'a>,
    mut words: impl Iterator<Item = u32> + Clone,
    commands: &[Arc<Procedure>],
    program: &Program,
    mut machine: Machine,
) -> Result<Drawing, Diagnostics> {
    let entries = vec![Entry::default(); lexicon.size];
    let mut reader = Reader {
        lexicon,
        entries,
        library: Library::new(program),
        text_bytes: 0,
    };
    // Inputs that follow a mistake are part of it, and are not reported again.
    let mut follows_mistake = false;
    while let Some(word) = words.next() {
        let spelling = || (lexicon.spelling)(word);
        let place = || (lexicon.place)(word);
        let action = match reader.meaning(word) {
            Meaning::Action(action) => action,
            Meaning::Unknown => {
                if reader.is_first_report(word) {
                    reader.library.report_unknown(spelling(), place());
                }
                follows_mistake = true;
                continue;
            }
            _ => {
                if !follows_mistake && reader.is_first_report(word) {
                    reader
                        .library
                        .found
                        .push_with(Severity::Error, || left_over(spelling(), place()));
                }
                follows_mistake = true;
                continue;
            }
        };
        machine.values.clear();
        let wanted = reader.library.inputs(action);
        machine
            .values
            .extend((0..wanted).map_while(|_| reader.input(action, &mut words)));
        follows_mistake = machine.values.len() < wanted;
        if follows_mistake && reader.is_first_report(word) {
            let error = lacks_inputs(spelling(), action, &reader.library, place());
            reader.library.found.push(error);
        }
        if reader.text_bytes > MAX_TEXT_BYTES {
            return Err(Stop::Text.diagnostic("the drawing").at(place(), "").into());
        }
        if !reader.library.found.has_errors() {
            machine.perform(action, &reader.library, place)?;
        }
    }
    for line in commands {
        let action = Action::Call(reader.library.adopt(line));
        if !reader.library.found.has_errors() {
            machine.perform(action, &reader.library, || line.place().clone())?;
        }
    }
    if reader.library.found.has_errors() {
        Err(reader.library.found)
    } else {
        Ok(machine.pen.drawing)
    }
}

impl Reader<'_, '_> {
    #[inline]
    fn meaning(&mut self, word: u32) -> Meaning {
        *self.entries[word as usize].meaning.get_or_insert_with(|| {
            let spelling = (self.lexicon.spelling)(word);
            match number(spelling) {
                Some(number) => Meaning::Number(number),
                None if is_quoted(spelling) => Meaning::Quoted,
                None => self
                    .library
                    .action(spelling)
                    .map_or(Meaning::Unknown, Meaning::Action),
            }
        })
    }

    /// Takes the next input of `action`, if one is there. `MARK` takes any word as it is written.
    #[inline]
    fn input(
        &mut self,
        action: Action,
        words: &mut (impl Iterator<Item = u32> + Clone),
    ) -> Option<Value> {
        let word = words.clone().next()?;
        match (action, self.meaning(word)) {
            (Action::Do(Command::Mark), _) | (Action::Call(_), Meaning::Quoted) => {
                words.next();
                Some(self.text(word, words))
            }
            (_, Meaning::Number(number)) => {
                words.next();
                Some(Value::Number(number))
            }
            _ => None,
        }
    }

    fn text(&mut self, word: u32, after: &mut (impl Iterator<Item = u32> + Clone)) -> Value {
        let spelling = self.lexicon.spelling;
        let (text, more) = quotation(spelling(word), after.clone().map(spelling));
        for _ in 0..more {
            after.next();
        }
        self.text_bytes += text.len() + MIN_TEXT_BYTES;
        self.library.text(text)
    }

    fn is_first_report(&mut self, word: u32) -> bool {
        !std::mem::replace(&mut self.entries[word as usize].reported, true)
    }
}
