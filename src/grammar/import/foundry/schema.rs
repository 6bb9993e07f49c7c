//! Foundry's documents, in the fields of versions 9 to 13.

use super::super::html;
use super::super::json::{Value, ValueKind};
use crate::grammar::syntax::Faces;
use crate::source::Span;

/// The key of a result that has a file to itself: then come the table's id, a dot and its own.
const RESULT_KEY: &str = "!tables.results!";

#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub(super) span: Span,
    pub(super) range: Option<Faces>,
    pub(super) weight: u64,
    pub(super) is_drawn: bool,
    /// Plain text, with Foundry's own links and dice still in it.
    pub(super) text: String,
    pub(super) target: Target,
}

/// What a result rolls, by id.
#[derive(Clone, Debug)]
pub(super) enum Target {
    None,
    Table(String),
    /// Before version 13, a result does not say what kind of thing a compendium holds.
    InPack(String),
}

pub(super) fn is_table(document: &Value) -> bool {
    let Some(results) = document.get("results").and_then(Value::items) else {
        return false;
    };
    // A Tracery grammar may have a symbol called `results`, and Foundry may list results by id.
    let has_ids = document.get("_id").is_some() && document.get("formula").is_some();
    has_ids || results.iter().any(|result| result.get("range").is_some())
}

/// The table that a result in a file of its own belongs to.
pub(super) fn owner(document: &Value) -> Option<&str> {
    let ids = document.text_of("_key").strip_prefix(RESULT_KEY)?;
    Some(ids.split_once('.')?.0)
}

/// Every id that other tables may know this one by. An export keeps only where it came from.
pub(super) fn ids(table: &Value) -> impl Iterator<Item = &str> {
    let within = |keys: &[&str]| keys.iter().try_fold(table, |value, key| value.get(key));
    let places = [
        within(&["_id"]),
        within(&["flags", "core", "sourceId"]),
        within(&["_stats", "compendiumSource"]),
        within(&["_stats", "exportSource", "uuid"]),
    ];
    places
        .into_iter()
        .flatten()
        .filter_map(Value::text)
        .map(last_part)
}

pub(super) fn last_part(uuid: &str) -> &str {
    uuid.rsplit('.').next().unwrap_or(uuid)
}

impl Outcome {
    pub(super) fn read(result: &Value) -> Self {
        let ends = result
            .get("range")
            .and_then(Value::items)
            .unwrap_or_default();
        let range = match ends {
            [low, high] => low.number().zip(high.number()),
            _ => None,
        };
        let first = |keys: [&str; 2]| {
            let mut texts = keys.into_iter().map(|key| result.text_of(key));
            texts.find(|text| !text.is_empty()).unwrap_or_default()
        };
        let uuid = result.text_of("documentUuid");
        let collection = first(["documentCollection", "collection"]);
        let id = first(["documentId", "resultId"]);
        let is_text = match result.get("type").map(|kind| &kind.kind) {
            Some(ValueKind::Text(word) | ValueKind::Word(word)) => word == "0" || word == "text",
            _ => true,
        };
        let is_table = uuid.split('.').any(|part| part == "RollTable")
            || collection.to_lowercase().contains("table");
        let id = if uuid.is_empty() { id } else { last_part(uuid) };
        let target = if is_text {
            Target::None
        } else if collection.contains('.') && uuid.is_empty() && !is_table {
            Target::InPack(id.to_owned())
        } else if is_table {
            Target::Table(id.to_owned())
        } else {
            Target::None
        };
        let name = result.text_of("name").trim();
        let body = html::plain(first(["description", "text"]));
        let text = match (name, body.as_str()) {
            ("", _) => body,
            (_, "") => name.to_owned(),
            _ if !is_text || name == body => name.to_owned(),
            _ => format!("{name}: {body}"),
        };
        let place = ["text", "description", "name"]
            .into_iter()
            .filter_map(|key| result.get(key));
        Self {
            span: place
                .map(|value| value.span)
                .find(|span| span.len() > 0)
                .unwrap_or(result.span),
            range: range.map(|(low, high)| Faces { low, high }),
            weight: result
                .get("weight")
                .and_then(Value::number)
                .map_or(1, |weight| weight.max(0) as u64),
            is_drawn: result
                .get("drawn")
                .is_some_and(|drawn| drawn.is_word("true")),
            text,
            target,
        }
    }
}
