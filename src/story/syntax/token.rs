//! The kinds of token.

use super::{Binary, Direction, Logic, Unary, Update};
use crate::source::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::story) enum Kind {
    Name,
    Number,
    String,
    /// Invocat text in backquotes.
    Roll,
    Comment,
    True,
    False,
    Empty,

    Story,
    State,
    Goal,
    Strategy,
    /// This and the next two are names everywhere but at the start of a declaration.
    Use,
    Type,
    Relationship,
    /// A name, except after the type of an attribute.
    Required,
    /// A name, except between `:=` and a list in brackets.
    Gendered,

    Logic(Logic),
    Binary(Binary),
    Prefix(Unary),
    Postfix(Unary),
    /// `+++` and `---`, which are reserved and mean nothing.
    Tripled,
    Arrow(Direction),
    Update(Update),
    Some,
    Every,
    Equals,
    Dot,
    Comma,
    Colon,
    OpenBrace,
    CloseBrace,
    Open,
    Close,
    /// The brackets round parameters and arguments.
    OpenList,
    CloseList,

    UnclosedString,
    UnclosedRoll,
    UnclosedComment,
    Unknown,
}

pub(in crate::story) const RESERVED_WORDS: [(&str, Kind); 15] = [
    ("and", Kind::Logic(Logic::And)),
    ("difference", Kind::Binary(Binary::Difference)),
    ("empty", Kind::Empty),
    ("false", Kind::False),
    ("goal", Kind::Goal),
    ("intersection", Kind::Binary(Binary::Intersection)),
    ("not", Kind::Prefix(Unary::Not)),
    ("or", Kind::Logic(Logic::Or)),
    ("state", Kind::State),
    ("story", Kind::Story),
    ("strategy", Kind::Strategy),
    ("subset", Kind::Binary(Binary::Subset)),
    ("superset", Kind::Binary(Binary::Superset)),
    ("true", Kind::True),
    ("union", Kind::Binary(Binary::Union)),
];

/// Each comes before any that it starts with.
pub(super) const SYMBOLS: [(&str, Kind); 33] = [
    (".", Kind::Dot),
    ("{", Kind::OpenBrace),
    ("}", Kind::CloseBrace),
    ("(", Kind::Open),
    (")", Kind::Close),
    (",", Kind::Comma),
    (":=", Kind::Update(Update::Set)),
    (":", Kind::Colon),
    ("==", Kind::Binary(Binary::Equal)),
    ("=", Kind::Equals),
    ("&&", Kind::Logic(Logic::And)),
    ("||", Kind::Logic(Logic::Or)),
    ("?=", Kind::Some),
    ("?", Kind::Every),
    ("!=", Kind::Binary(Binary::Unequal)),
    ("!", Kind::Prefix(Unary::Not)),
    ("#", Kind::Prefix(Unary::Size)),
    ("<->", Kind::Arrow(Direction::Mutual)),
    ("<=", Kind::Binary(Binary::AtMost)),
    ("<", Kind::Binary(Binary::Less)),
    (">=", Kind::Binary(Binary::AtLeast)),
    (">", Kind::Binary(Binary::Greater)),
    ("+++", Kind::Tripled),
    ("++", Kind::Postfix(Unary::Next)),
    ("+=", Kind::Update(Update::Add)),
    ("+", Kind::Binary(Binary::Add)),
    ("---", Kind::Tripled),
    ("--", Kind::Postfix(Unary::Previous)),
    ("-=", Kind::Update(Update::Remove)),
    ("->", Kind::Arrow(Direction::OneWay)),
    ("-", Kind::Binary(Binary::Subtract)),
    ("*", Kind::Binary(Binary::Multiply)),
    ("/", Kind::Binary(Binary::Divide)),
];

impl Kind {
    pub(super) fn of_word(word: &str) -> Self {
        RESERVED_WORDS
            .iter()
            .find(|(reserved, _)| *reserved == word)
            .map_or(Self::Name, |&(_, kind)| kind)
    }

    /// None for punctuation, and for a name, whose role depends on what is defined.
    pub(in crate::story) fn role(self) -> Option<Role> {
        match self {
            Self::Name | Self::Dot | Self::Comma | Self::OpenBrace | Self::CloseBrace => None,
            Self::Open | Self::Close | Self::OpenList | Self::CloseList => None,
            Self::Comment | Self::UnclosedComment => Some(Role::Comment),
            Self::Unknown | Self::Tripled => Some(Role::Undefined),
            Self::Number => Some(Role::Number),
            Self::String | Self::UnclosedString | Self::Roll | Self::UnclosedRoll => {
                Some(Role::Literal)
            }
            Self::True | Self::False | Self::Empty => Some(Role::Literal),
            _ => Some(Role::Keyword),
        }
    }

    pub(super) fn is_unclosed(self) -> bool {
        matches!(
            self,
            Self::UnclosedString | Self::UnclosedRoll | Self::UnclosedComment
        )
    }

    pub(super) fn joins_operands(self) -> bool {
        matches!(self, Self::Logic(_) | Self::Binary(_) | Self::Arrow(_))
    }

    /// Whether a statement cannot end with this.
    pub(super) fn wants_more(self) -> bool {
        self.joins_operands()
            || matches!(
                self,
                Self::Prefix(_) | Self::Update(_) | Self::Some | Self::Every | Self::Equals
            )
            || matches!(self, Self::Dot | Self::Comma | Self::Open | Self::OpenList)
    }
}
