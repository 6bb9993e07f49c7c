//! Reads the paths in tags: `hero.mother.name`, `../pets.[0]`, `@../index` and `(a<->b).year`.

use super::compile::Builder;
use super::tags::LinkWord;
use super::{LoopFact, Part, Path, Section, Start, Step, StepKind};
use crate::source::Span;
use crate::source::limits::MAX_NESTING;
use crate::source::wording::quoted;
use crate::story::syntax::is_name;

const LENGTH: &str = "length";

/// Between two dots or slashes. Its span is in the unquoted string.
#[derive(Clone, Copy)]
struct Segment<'a> {
    text: &'a str,
    span: Span,
}

impl<'a> Segment<'a> {
    fn name(self) -> &'a str {
        self.text.trim_matches(['[', ']'])
    }
}

impl<'a> Builder<'a, '_> {
    pub(super) fn path(&mut self, word: Span) -> Path {
        let written = word.of(&self.narration.text);
        let mut rest = written;
        let mut depth = self.contexts.len();
        while let Some(after) = rest.strip_prefix("../").or((rest == "..").then_some("")) {
            rest = after;
            depth = depth.saturating_sub(1);
        }
        let whole = self.narration.written_at(word);
        if rest.starts_with('@') && !rest.starts_with("@root") {
            // Symbols are numbered by first mention, and what a seed tells depends on their numbers.
            self.compiler.symbols.intern(rest);
            return Path {
                start: self.loop_fact(rest, depth, word),
                span: whole,
                steps: Vec::new(),
            };
        }
        let mut segments =
            self.segments(Span::new(word.end as usize - rest.len(), word.end as usize));
        let mut is_this = false;
        let mut prefixes = 0;
        for segment in &segments {
            match segment.text {
                "" | "this" => is_this = true,
                "@root" => depth = 0,
                _ => break,
            }
            prefixes += 1;
        }
        segments.drain(..prefixes);
        let level = depth.checked_sub(1);
        is_this |= segments
            .first()
            .is_some_and(|first| first.name().parse::<usize>().is_ok());
        let (start, span) = match segments.first() {
            Some(&first) if !is_this || level.is_none() => {
                segments.remove(0);
                if !is_name(first.name()) {
                    self.refuse(word);
                }
                (
                    self.start(first.name(), depth),
                    self.narration.written_at(first.span),
                )
            }
            _ => (level.map_or(Start::Unbound, Start::This), whole),
        };
        let mut steps = self.steps(&segments, word);
        // A name is bound to one entity, never to a set.
        if let (Start::Bound(_) | Start::Unbound, Some(first)) = (start, steps.first_mut())
            && first.kind == StepKind::Length
        {
            first.kind = StepKind::Attribute;
        }
        Path { start, span, steps }
    }

    /// Adds the parts for the two ends, and gives the path that follows them.
    pub(super) fn link(&mut self, link: LinkWord) -> Path {
        for end in link.ends {
            let end = self.path(end);
            self.parts.push(Part::Path(end));
        }
        let segments = self.segments(link.path);
        let mut steps = self.steps(&segments, link.path).into_iter();
        let Some(first) = steps.next().filter(|_| is_name(segments[0].name())) else {
            self.error(
                link.ends[0].to(link.path),
                "a relationship is not a value".into(),
                "name one of its attributes: `{{(a<->b).year}}`",
            );
            return Path {
                start: Start::Unbound,
                span: self.narration.written_at(link.ends[0]),
                steps: Vec::new(),
            };
        };
        Path {
            start: Start::Link(link.direction, first.name),
            span: first.span,
            steps: steps.collect(),
        }
    }

    fn segments(&self, path: Span) -> Vec<Segment<'a>> {
        let mut offset = path.start as usize;
        let segment = |text: &'a str| {
            let span = Span::new(offset, offset + text.len());
            offset += text.len() + 1;
            Segment { text, span }
        };
        let narration = self.narration;
        path.of(&narration.text)
            .split(['.', '/'])
            .map(segment)
            .collect()
    }

    fn steps(&mut self, segments: &[Segment], word: Span) -> Vec<Step> {
        let mut steps = Vec::new();
        for segment in segments {
            let kind = match segment.name() {
                LENGTH => StepKind::Length,
                name if is_name(name) => StepKind::Attribute,
                name => match name.parse() {
                    Ok(index) => StepKind::Member(index),
                    // A relationship with no attribute has an error of its own.
                    Err(_) if word.len() == 0 => break,
                    Err(_) => {
                        self.refuse(word);
                        break;
                    }
                },
            };
            steps.push(Step {
                kind,
                name: self.compiler.symbols.intern(segment.name()),
                span: self.narration.written_at(segment.span),
            });
        }
        steps
    }

    fn refuse(&mut self, word: Span) {
        let message = format!(
            "narration cannot read {}",
            quoted(word.of(&self.narration.text))
        );
        let hint = "a path is names with dots between, and perhaps `.length` or `.[0]`; \
                    sums and comparisons go in a statement";
        self.error(word, message, hint);
    }

    /// `@index`, `@../first` and so on.
    fn loop_fact(&mut self, written: &str, depth: usize, word: Span) -> Start {
        let name = written[1..].trim_start_matches("../");
        let passed_over = (written.len() - 1 - name.len()) / "../".len();
        let fact = match name {
            "index" | "key" => LoopFact::Index,
            "first" => LoopFact::First,
            "last" => LoopFact::Last,
            _ => {
                let hint = "there are `@index`, `@key`, `@first`, `@last` and `@root`";
                self.error(word, format!("narration has no {}", quoted(written)), hint);
                LoopFact::Index
            }
        };
        let loops = self.contexts[..depth].iter().take(MAX_NESTING);
        if loops
            .filter(|context| context.section != Section::With)
            .count()
            <= passed_over
        {
            let message = format!("{} has no loop to count here", quoted(written));
            self.error(
                word,
                message,
                "it goes inside `{{#each …}}`, and each `../` goes out one loop",
            );
        }
        Start::Loop {
            fact,
            level: depth.saturating_sub(1),
            passed_over,
        }
    }

    fn start(&mut self, name: &str, depth: usize) -> Start {
        for (level, context) in self.contexts.iter().enumerate().rev().take(MAX_NESTING) {
            match context.names.iter().position(|&given| given == name) {
                Some(0) => return Start::This(level),
                Some(_) => {
                    return Start::Loop {
                        fact: LoopFact::Index,
                        level,
                        passed_over: 0,
                    };
                }
                None => {}
            }
        }
        let symbol = self.compiler.symbols.intern(name);
        let bound = self.scope.find(symbol);
        match depth.checked_sub(1) {
            None => bound.map_or(Start::Unbound, Start::Bound),
            Some(level) => Start::Either {
                level,
                name: symbol,
                bound,
                is_length: name == LENGTH,
            },
        }
    }
}
