//! Reads HTML as a flat run of tags and text, as a browser's tokenizer does.

use std::cell::{Cell, RefCell};

use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};

pub(super) enum Event<'a> {
    /// With its character references decoded.
    Text(&'a str),
    Start(&'a Tag),
    End(&'a Tag),
}

/// Leaves out comments, and the elements whose content is not for reading.
pub(super) fn read(html: &str, visit: impl FnMut(Event)) {
    let input = BufferQueue::default();
    input.push_back(html.into());
    let sink = Sink {
        visit: RefCell::new(visit),
        is_hidden: Cell::new(false),
    };
    let tokenizer = Tokenizer::new(sink, TokenizerOpts::default());
    let _ = tokenizer.feed(&input);
    tokenizer.end();
}

struct Sink<F> {
    visit: RefCell<F>,
    is_hidden: Cell<bool>,
}

impl<F: FnMut(Event)> TokenSink for Sink<F> {
    type Handle = ();

    fn process_token(&self, token: Token, _line: u64) -> TokenSinkResult<()> {
        let mut visit = self.visit.borrow_mut();
        match token {
            Token::TagToken(_) if self.is_hidden.take() => {}
            Token::TagToken(tag) if tag.kind == TagKind::EndTag => visit(Event::End(&tag)),
            Token::TagToken(tag)
                if matches!(&*tag.name, "script" | "style" | "title" | "iframe") =>
            {
                self.is_hidden.set(true);
                return TokenSinkResult::RawData(RawKind::Rawtext);
            }
            Token::TagToken(tag) => visit(Event::Start(&tag)),
            Token::CharacterTokens(text) if !self.is_hidden.get() => visit(Event::Text(&text)),
            _ => {}
        }
        TokenSinkResult::Continue
    }
}

pub(super) fn attribute<'a>(tag: &'a Tag, name: &str) -> Option<&'a str> {
    tag.attrs
        .iter()
        .find(|attribute| &*attribute.name.local == name)
        .map(|attribute| &*attribute.value)
}
