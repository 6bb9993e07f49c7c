//! Reads Invocat source, in either dialect, into statements.
//!
//! ```text
//! file       = { table | listed | block | input | directive | assignment | text }
//! table      = [ die gap ] name NEWLINE rule { [ weight gap ] text }
//! listed     = name operator NEWLINE ( { INDENT [ weight gap ] text } | { INDENT "|" { text "|" } } )
//! block      = ":text" [ name ] NEWLINE { text NEWLINE } ":end"
//! input      = ":input" name "=" items
//! assignment = name ( "::" | ":!" | "<-" | "<!" ) items
//! items      = [ weight gap ] text { "|" [ weight gap ] text }
//! text       = { literal | escape | reference | "(" items ")" | "(" assignment ")" | "[[" text "]]" }
//! reference  = "(" call ")" | "{" call "}"
//! call       = text [ "*" text [ joiner ] | "@" text ] [ ":" name "=" text { ";" name "=" text } ]
//! ```
//!
//! `form` has the brackets that hold tests or quoted text.
//!
//! A file is cut into lines, the lines into blocks, and a block's text into tokens whose brackets
//! are already paired. That keeps the parser linear, and a mistake inside its own statement.

mod blocks;
mod builder;
mod byte_set;
mod condition;
mod dialect;
mod die;
mod flaw;
mod form;
mod fractions;
mod lines;
mod list_form;
mod name;
mod parser;
mod passage;
mod records;
mod statements;
mod text_block;
mod tokens;
mod tracery;
mod tree;
mod weights;

pub(crate) use blocks::{ends_text, is_rule, is_table_header, open_list, text_opener};
pub(crate) use builder::ListBuilder;
pub(crate) use condition::{Conditional, Factor, Opening, Relation, Test, Trim};
pub(crate) use dialect::Dialect;
pub(crate) use die::{Die, Faces, Sides};
pub(crate) use lines::{comment_start, indentation, line_content};
pub(crate) use list_form::{Columns, ListForm, Roles, is_weight};
pub(crate) use name::{Name, is_blank, is_name_char, name_length, normal_name, trim, trim_span};
pub(crate) use passage::Passage;
pub(crate) use records::{IMPORTED_ITEMS, is_plain_cell};
pub(crate) use statements::{AssignmentHead, Parser, assignment_head, parse_text};
pub(crate) use tokens::unescape;

pub(crate) use tree::{
    Assignment, Change, Item, Joiner, List, Listing, Notation, Operator, Parameter, Part, Quoted,
    Reference, Selector, Statement, StatementKind, Symbol, Take,
};
pub(crate) use weights::{Mark, Zeros, starts_with_weight, without_die};

/// The text with its escapes resolved, and its brackets as they are.
pub(crate) fn unescaped(spelled: &str) -> String {
    let mut text = String::new();
    unescape(spelled, |piece| text.push_str(piece));
    text
}
