//! A reply's entries as a page can take them: of bounded size, with pictures as SVG and with files apart.

use std::collections::VecDeque;

use serde::Serialize;

use crate::rules::{Drawing, Sheet, Tune};
use crate::session::reply::{Entry, Generated, Styled};
use crate::source::wording::{count, grouped};
use crate::source::{Diagnostic, Role};

/// A browser takes seconds to lay out much more than these. The rest is offered as a file, or counted.
const MAX_TEXT_BYTES: usize = 200 << 10;
const MAX_PICTURE_BYTES: usize = 4 << 20;
const MAX_CHOICES: usize = 5000;
const MAX_ENTRIES: usize = 2000;
const MAX_ITEMS: usize = 1000;
/// Past either of these, the oldest attachments are dropped.
const MAX_ATTACHMENTS: usize = 2000;
const MAX_ATTACHED_BYTES: usize = 128 << 20;

#[derive(Serialize)]
#[serde(tag = "kind", content = "value", rename_all = "snake_case")]
pub(super) enum Shown {
    Picture(String),
    /// `attachment` is its sound.
    Sound {
        tune: Tune,
        notation: String,
        attachment: u64,
    },
    /// A file that is on offer.
    Download(File),
    /// One that was asked for.
    Export(File),
    #[serde(untagged)]
    Entry(Entry),
}

#[derive(Serialize)]
pub(super) struct File {
    name: String,
    attachment: u64,
}

#[derive(Clone)]
pub(super) enum Attachment {
    File(Vec<u8>),
    /// It is made into sound only if it is wanted.
    Tune(Tune),
}

impl Attachment {
    pub(super) fn into_bytes(self) -> Result<Vec<u8>, Diagnostic> {
        match self {
            Self::File(bytes) => Ok(bytes),
            Self::Tune(tune) => tune.wav(),
        }
    }

    /// A tune that is shown is small.
    fn size(&self) -> usize {
        match self {
            Self::File(bytes) => bytes.len(),
            Self::Tune(_) => 0,
        }
    }
}

/// What the page may fetch later, by number.
#[derive(Default)]
pub(super) struct Attachments {
    kept: VecDeque<Attachment>,
    first_id: u64,
    bytes: usize,
}

impl Attachments {
    pub(super) fn get(&self, id: u64) -> Option<&Attachment> {
        let index = usize::try_from(id.checked_sub(self.first_id)?).ok()?;
        self.kept.get(index)
    }

    fn add(&mut self, attachment: Attachment) -> u64 {
        self.bytes += attachment.size();
        while (self.kept.len() >= MAX_ATTACHMENTS || self.bytes > MAX_ATTACHED_BYTES)
            && let Some(oldest) = self.kept.pop_front()
        {
            self.bytes -= oldest.size();
            self.first_id += 1;
        }
        self.kept.push_back(attachment);
        self.first_id + self.kept.len() as u64 - 1
    }

    pub(super) fn file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> File {
        File {
            name: name.to_owned(),
            attachment: self.add(Attachment::File(bytes.into())),
        }
    }

    pub(super) fn show(&mut self, entries: Vec<Entry>) -> Vec<Shown> {
        let left_out = entries.len().saturating_sub(MAX_ENTRIES);
        let mut shown = Vec::new();
        for entry in entries.into_iter().take(MAX_ENTRIES) {
            self.show_one(entry, &mut shown);
        }
        if left_out > 0 {
            shown.push(remark(format!("and {} more", grouped(left_out))));
        }
        shown
    }

    fn show_one(&mut self, entry: Entry, shown: &mut Vec<Shown>) {
        match entry {
            Entry::Result(result) if result.text.len() > MAX_TEXT_BYTES => {
                let start = &result.text[..result.text.floor_char_boundary(MAX_TEXT_BYTES)];
                shown.push(Shown::Entry(Entry::Result(Generated::plain(start))));
                shown.push(remark("that is only the start"));
                shown.push(Shown::Download(self.file("result.txt", result.text)));
            }
            Entry::Result(result) if result.choices.len() > MAX_CHOICES => {
                let choices = count(result.choices.len(), "choice");
                shown.push(Shown::Entry(Entry::Result(Generated::plain(result.text))));
                shown.push(remark(format!(
                    "with {choices}, re-roll them from the tree"
                )));
            }
            Entry::Drawing(drawing) => match svg(&drawing) {
                Ok(svg) if svg.len() <= MAX_PICTURE_BYTES => shown.push(Shown::Picture(svg)),
                Ok(svg) => {
                    shown.push(remark("the drawing is too large to show"));
                    shown.push(Shown::Download(self.file("drawing.svg", svg)));
                }
                Err(error) => shown.push(Shown::Entry(Entry::Diagnostic(error))),
            },
            Entry::Tune { notation, .. } if notation.len() > MAX_TEXT_BYTES => {
                shown.push(remark(
                    "the tune is too long to play; `:export tune.mid` keeps it",
                ));
                shown.push(Shown::Download(self.file("tune.txt", notation)));
            }
            Entry::Tune { tune, notation } => shown.push(Shown::Sound {
                attachment: self.add(Attachment::Tune(tune.clone())),
                tune,
                notation,
            }),
            Entry::RuleStep(mut step) => {
                if let Some(drawing) = step.drawing.take() {
                    self.show_one(Entry::Drawing(drawing), shown);
                }
                shown.push(Shown::Entry(Entry::RuleStep(step)));
            }
            Entry::List(mut detail) => {
                detail.items.truncate(MAX_ITEMS);
                shown.push(Shown::Entry(Entry::List(detail)));
            }
            // Its own words are about Ctrl-C.
            Entry::Diagnostic(error) if error.code() == "interrupted" => {
                shown.push(remark("stopped; nothing has changed"));
            }
            entry => shown.push(Shown::Entry(entry)),
        }
    }
}

pub(super) fn remark(text: impl Into<String>) -> Shown {
    Shown::Entry(Entry::Remark(Styled::new(Role::Faint, text)))
}

fn svg(drawing: &Drawing) -> Result<String, Diagnostic> {
    let mut sheet = Sheet::default();
    sheet.add(drawing)?;
    sheet.svg()
}
