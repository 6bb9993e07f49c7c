//! Each action, described once for the passes that do not run it: the texts inside it, and the names
//! that it reads and writes.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Action, Assign, Callee, Code, Factor, Filter, ListId, Missing, NameId, Program};
use crate::grammar::english::Modifier;
use crate::grammar::syntax::{Change, Listing, Operator, Selector, Take};

#[derive(Default)]
pub(crate) struct Description<'a> {
    /// The list that it reads. A draw also writes to it.
    pub(crate) reference: Option<Reference<'a>>,
    /// What it does to a name for good. Parameters, which end with the action, are among the children.
    pub(crate) write: Option<Write<'a>>,
    /// What is written inside it, in the order of evaluation.
    pub(crate) children: Vec<Child>,
    /// Whether what it prints may vary by a choice of its own, whatever the lists hold.
    pub(crate) chooses: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Write<'a> {
    Assign(&'a Assign),
    Pop(NameId),
}

#[derive(Clone, Copy)]
pub(crate) struct Child {
    pub(crate) content: Content,
    pub(crate) role: Role,
}

/// A text or a list inside an action, and how much of it the action evaluates.
#[derive(Clone, Copy)]
pub(crate) enum Content {
    Text(Code),
    /// A text that may be evaluated any number of times, or not at all.
    Sometimes(Code),
    /// One item, chosen by weight.
    OneItem(ListId),
    EveryItem(ListId),
    /// No item yet: they are evaluated when a reference picks them.
    Unevaluated(ListId),
}

/// What becomes of a child's text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Printed,
    Dropped,
    /// It is read as a name, a number, dice or a side of a test, so its spelling decides what happens next.
    Steers,
    /// It is this name's value from now on.
    Assigned(NameId),
    /// It is this name's value until the action ends.
    Parameter(NameId),
}

/// One view of every kind of reference.
#[derive(Clone, Copy)]
pub(crate) struct Reference<'a> {
    pub(crate) site: Code,
    pub(crate) callee: Callee,
    pub(crate) take: Take,
    pub(crate) missing: Missing,
    pub(crate) selector: Selector<Code>,
    pub(crate) listing: Listing<Code>,
    pub(crate) filter: Option<Filter>,
    pub(crate) parameters: &'a [(NameId, Code)],
    /// Those of a Tracery tag.
    pub(crate) modifiers: &'a [Modifier],
}

impl Program {
    #[inline(always)]
    pub(crate) fn describe(&self, site: Code) -> Description<'_> {
        // Nearly every op of a large grammar is one of these, which have nothing inside.
        if let Action::Nothing | Action::Plain(..) = self.site(site).action {
            return Description {
                reference: self.reference(site),
                ..Description::default()
            };
        }
        self.describe_any(site)
    }

    fn describe_any(&self, site: Code) -> Description<'_> {
        let mut description = Description::default();
        let mut add = |content, role| description.children.push(Child { content, role });
        match self.site(site).action {
            Action::Plain(..) | Action::Call(_) | Action::Tag(_) | Action::Agree(..) => {
                description.reference = self.reference(site);
                if let Some(reference) = &description.reference {
                    let computed = [reference.computed_name(), reference.number()];
                    for text in computed.into_iter().flatten() {
                        add(Content::Text(text), Role::Steers);
                    }
                    for &(name, value) in reference.parameters {
                        add(Content::Text(value), Role::Parameter(name));
                    }
                    let tests = reference.filter.iter();
                    for side in tests.flat_map(|filter| self.sides(filter.test)) {
                        add(Content::Sometimes(side), Role::Steers);
                    }
                    let arguments = self.changes(site).iter().flat_map(Change::texts);
                    for &text in arguments.chain(reference.listing.texts()) {
                        add(Content::Sometimes(text), Role::Printed);
                    }
                }
            }
            Action::Conditional(id) => {
                let conditional = self.conditional(id);
                for &(test, text) in &conditional.branches {
                    for side in self.sides(test) {
                        add(Content::Sometimes(side), Role::Steers);
                    }
                    add(Content::Sometimes(text), Role::Printed);
                }
                add(Content::Sometimes(conditional.otherwise), Role::Printed);
            }
            // They are evaluated before the pick, but whatever may lead to the item leads to them.
            Action::Conditions(id) => {
                for factor in &self.conditions(id).factors {
                    match factor {
                        Factor::Multiplier(number) => {
                            add(Content::Sometimes(number.text), Role::Steers)
                        }
                        Factor::Guard(test) => {
                            for side in self.sides(*test) {
                                add(Content::Sometimes(side), Role::Steers);
                            }
                        }
                    }
                }
            }
            Action::Quoted(id) => {
                let quoted = self.quoted(id);
                let arguments = quoted.changes.iter().flat_map(Change::texts);
                let is_known = self.knows_suffixes(&quoted.changes);
                for &text in std::iter::once(&quoted.text).chain(arguments) {
                    let content = if is_known {
                        Content::Text(text)
                    } else {
                        Content::Sometimes(text)
                    };
                    add(content, Role::Printed);
                }
            }
            Action::Choose(list) => {
                add(Content::OneItem(list), Role::Printed);
                description.chooses = true;
            }
            Action::Assign(id) => {
                let assign = self.assign(id);
                let content = match assign.operator {
                    Operator::Define | Operator::Select => Content::Unevaluated(assign.list),
                    Operator::DefineEvaluated => Content::EveryItem(assign.list),
                    Operator::SelectEvaluated => Content::OneItem(assign.list),
                };
                add(content, Role::Assigned(assign.name));
                description.write = Some(Write::Assign(assign));
            }
            Action::Dice(id) => description.chooses = self.dice(id).is_random(),
            Action::ComputedDice(text) => {
                add(Content::Text(text), Role::Steers);
                description.chooses = true;
            }
            Action::Pop(name) => description.write = Some(Write::Pop(name)),
            Action::Silent(text) => add(Content::Text(text), Role::Dropped),
            Action::Nothing | Action::Halt | Action::Resume | Action::Leave => {}
        }
        description
    }

    /// That part of the description alone, for callers that cannot spare the time for the rest.
    #[inline(always)]
    pub(crate) fn reference(&self, site: Code) -> Option<Reference<'_>> {
        let plain = |callee, take, missing| Reference {
            site,
            callee,
            take,
            missing,
            selector: Selector::One,
            listing: Listing::default(),
            filter: None,
            parameters: &[],
            modifiers: &[],
        };
        match self.site(site).action {
            Action::Plain(name, take, missing) => Some(plain(Callee::Named(name), take, missing)),
            Action::Tag(id) => {
                let tag = self.tag(id);
                Some(Reference {
                    modifiers: &tag.modifiers,
                    ..plain(Callee::Named(tag.name), Take::Pick, Missing::Doubled)
                })
            }
            Action::Call(id) => {
                let call = self.call(id);
                Some(Reference {
                    selector: call.selector,
                    listing: call.listing,
                    filter: call.filter,
                    parameters: &call.parameters,
                    ..plain(call.callee, call.take, call.missing)
                })
            }
            Action::Agree(_, name) => (self.names.definitions(name) > 0)
                .then(|| plain(Callee::Named(name), Take::Pick, Missing::AsWritten)),
            Action::Nothing
            | Action::Conditional(_)
            | Action::Conditions(_)
            | Action::Quoted(_)
            | Action::Choose(_)
            | Action::Assign(_)
            | Action::Dice(_)
            | Action::ComputedDice(_)
            | Action::Pop(_)
            | Action::Silent(_)
            | Action::Halt
            | Action::Resume
            | Action::Leave => None,
        }
    }

    /// The text, if it has no action in it.
    #[inline]
    pub(crate) fn fixed_text(&self, text: Code) -> Option<&str> {
        (self.site(text).action == Action::Nothing).then(|| self.literal(text))
    }

    /// The text itself, or every item of the list.
    pub(crate) fn texts_in(&self, content: Content) -> impl Iterator<Item = Code> + use<> {
        let (first, count) = match content {
            Content::Text(text) | Content::Sometimes(text) => (text, 1),
            Content::OneItem(list) | Content::EveryItem(list) | Content::Unevaluated(list) => {
                (self.list(list).first, self.list(list).len() as u32)
            }
        };
        (first.0..first.0 + count).map(Code)
    }
}

impl Content {
    /// Whether the action itself may evaluate any of it.
    pub(crate) fn is_evaluated(self) -> bool {
        match self {
            Self::Text(_) | Self::Sometimes(_) | Self::OneItem(_) | Self::EveryItem(_) => true,
            Self::Unevaluated(_) => false,
        }
    }
}

impl Reference<'_> {
    /// The name as written, unless it is computed.
    pub(crate) fn name(&self) -> Option<NameId> {
        match self.callee {
            Callee::Named(name) => Some(name),
            Callee::Computed(_) => None,
        }
    }

    pub(crate) fn computed_name(&self) -> Option<Code> {
        match self.callee {
            Callee::Named(_) => None,
            Callee::Computed(text) => Some(text),
        }
    }

    /// Whether only some of its list's items will do.
    pub(crate) fn searches(&self) -> bool {
        self.filter.is_some() || self.listing.is_distinct
    }

    /// The text that gives its count or its row.
    pub(crate) fn number(&self) -> Option<Code> {
        match self.selector {
            Selector::One => None,
            Selector::Repeat(text, _) | Selector::Row(text) => Some(text),
        }
    }
}
