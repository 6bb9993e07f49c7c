//! `invocat check --fix`: applies the mends that have only one reading.

use super::{Failure, Input, Settings};
use crate::host::RealHost;
use crate::session::{Reply, Styled, store};
use crate::source::wording::count;
use crate::source::{Diagnostic, Edit, RewriteError, Role, Source, rewrite};

/// One mend can bring another slip to light, as an empty line does for the table after it.
const MAX_ROUNDS: usize = 20;

/// Mends the files, and shows each change. `read` gives them as they now are.
pub(super) fn run(
    read: impl Fn() -> Result<Input, Failure>,
    settings: &Settings,
) -> Result<(), Failure> {
    let mut mended = 0;
    for _ in 0..MAX_ROUNDS {
        let input = read()?;
        let checked = input
            .project(settings)
            .check(input.language, &settings.limits)?;
        let mut edits: Vec<&Edit> = checked
            .diagnostics
            .iter()
            .filter_map(Diagnostic::sure_edit)
            .collect();
        edits.sort_by_key(|edit| (edit.place.source.name(), edit.place.span));
        // Of two that touch, the second waits for the next round.
        edits.dedup_by(|later, kept| {
            later.place.source.is(&kept.place.source)
                && later.place.span.start <= kept.place.span.end
        });
        if edits.is_empty() {
            break;
        }
        for edits in edits.chunk_by(|one, next| one.place.source.is(&next.place.source)) {
            write(&edits[0].place.source, edits).map_err(Failure::Call)?;
            let mut reply = Reply::default();
            let line = |edit: &Edit, offset: u32| edit.place.source.line_number(offset);
            for edits in
                edits.chunk_by(|one, next| line(one, one.place.span.end) == next.place.line())
            {
                show(edits, &mut reply);
            }
            settings.console.print(&reply)?;
            mended += edits.len();
        }
    }
    let mut reply = Reply::default();
    reply.remark(match mended {
        0 => "nothing was changed".into(),
        _ => format!("mended {}", count(mended, "mistake")),
    });
    Ok(settings.console.print(&reply)?)
}

fn write(source: &Source, edits: &[&Edit]) -> Result<(), Diagnostic> {
    let refusal = |why: &str| {
        let message = format!("cannot mend `{}`: {why}", source.name());
        Diagnostic::error("file", message)
    };
    let path = source.path().ok_or_else(|| refusal("it is not a file"))?;
    let (mut file, bytes) = store::Store::lock(&RealHost, path)?;
    let bytes =
        rewrite(&bytes.unwrap_or_default(), source, edits).map_err(|error| match error {
            RewriteError::Changed => refusal("it has just been changed").hint("run this again"),
            RewriteError::Encoding => {
                refusal("its encoding could not be kept").hint("save it as UTF-8")
            }
        })?;
    file.write(&bytes)
}

/// The lines that differ, before and after.
fn show(edits: &[&Edit], reply: &mut Reply) {
    let place = &edits[0].place;
    let text = place.source.text();
    let start = place.source.line_span(place.line()).start as usize;
    let mut after = String::new();
    let mut done = start;
    for edit in edits {
        let range = edit.place.span.range();
        after.extend([&text[done..range.start], &edit.replacement]);
        done = range.end;
    }
    let end = text[done..].find('\n').map_or(text.len(), |at| done + at);
    after.push_str(&text[done..end]);
    let before = &text[start..end];
    reply.styled_remark(Styled::new(Role::Name, place.to_string()));
    for (sign, role, own, other) in [
        ("-", Role::Faint, before, &*after),
        ("+", Role::Plain, &after, before),
    ] {
        let unchanged: hashbrown::HashSet<&str> = other.split('\n').collect();
        for line in own.split('\n').filter(|line| !unchanged.contains(line)) {
            let line = if line.is_empty() {
                "(an empty line)"
            } else {
                line
            };
            reply.styled_remark(Styled::new(role, format!("  {sign} {line}")));
        }
    }
}
