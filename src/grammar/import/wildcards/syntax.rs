//! Parses a line of a wildcard file.

use crate::grammar::import::scanning::take_while;
use crate::grammar::import::spelling::MAX_DEPTH;

/// A `__` with no partner this soon is text.
const MAX_WILDCARD_BYTES: usize = 1024;

#[derive(Clone, Debug)]
pub(super) enum Node<'a> {
    Text(&'a str),
    Wildcard(Wildcard<'a>),
    Choice(Choice<'a>),
    /// `${name=value}` and its kin.
    Store {
        name: &'a str,
        value: Vec<Node<'a>>,
        is_evaluated: bool,
        only_if_unset: bool,
    },
    Read {
        name: &'a str,
        default: Option<Vec<Node<'a>>>,
    },
    /// `%{wrapper$$inner}`.
    Wrap {
        wrapper: Vec<Node<'a>>,
        inner: Vec<Node<'a>>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Wildcard<'a> {
    pub(super) written: &'a str,
    pub(super) path: Vec<Node<'a>>,
    pub(super) parameters: Vec<(&'a str, Vec<Node<'a>>)>,
}

#[derive(Clone, Debug)]
pub(super) struct Choice<'a> {
    pub(super) count: Option<Count<'a>>,
    pub(super) options: Vec<(f64, Vec<Node<'a>>)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Count<'a> {
    pub(super) low: usize,
    pub(super) high: usize,
    pub(super) separator: &'a str,
}

pub(super) struct Line<'a> {
    pub(super) nodes: Vec<Node<'a>>,
    /// Whether it asks for its choices in turn, or for all of them.
    pub(super) has_order: bool,
}

/// Whether the line has `{a|b}`, a count, a variable or a wrapper.
pub(super) fn has_choices(line: &str) -> bool {
    let Some((before, braced)) = line.split_once('{') else {
        return false;
    };
    let is_in_braces = |sign: &str| {
        braced.match_indices(sign).take(MAX_DEPTH).any(|(at, _)| {
            let opened = 1 + braced[..at].matches('{').count();
            opened > braced[..at].matches('}').count() && !braced[..at].ends_with('\\')
        })
    };
    !before.ends_with('\\')
        && braced.contains('}')
        && (is_in_braces("|") || is_in_braces("$$") || line.contains("${"))
}

/// The path of each wildcard in the line, with `*` for what is worked out.
pub(super) fn paths_in(line: &str) -> Vec<String> {
    let mut paths = Vec::new();
    let mut rest = line;
    while let Some(at) = rest.find("__") {
        let mut parser = Parser {
            rest: &rest[at..],
            depth: 0,
            has_order: false,
        };
        match parser.wildcard() {
            Some(wildcard) => {
                let piece = |node: &Node<'_>| {
                    if let Node::Text(text) = node {
                        (*text).to_owned()
                    } else {
                        "*".into()
                    }
                };
                paths.push(wildcard.path.iter().map(piece).collect());
                rest = parser.rest;
            }
            None => rest = &rest[at + 1..],
        }
    }
    paths
}

/// The weight of `3::oak`, and the rest.
pub(super) fn weighted(text: &str) -> Option<(f64, &str)> {
    let length = text.find(|c: char| !c.is_ascii_digit() && c != '.')?;
    let rest = text[length..].strip_prefix("::")?;
    Some((text[..length].parse().ok()?, rest))
}

/// The error says what is wrong with the line.
pub(super) fn parse(line: &str) -> Result<Line<'_>, &'static str> {
    let mut parser = Parser {
        rest: line,
        depth: 0,
        has_order: false,
    };
    let nodes = parser.nodes(&[])?;
    Ok(Line {
        nodes,
        has_order: parser.has_order,
    })
}

/// The wildcard that the text starts with.
pub(super) fn leading_wildcard(text: &str) -> Option<Wildcard<'_>> {
    Parser {
        rest: text,
        depth: 0,
        has_order: false,
    }
    .wildcard()
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    has_order: bool,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest
            .strip_prefix(sign)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
    }

    fn close(&mut self) -> Result<(), &'static str> {
        self.eat("}")
            .then_some(())
            .ok_or("a `{` in this line is never closed")
    }

    /// Reads up to the end, or to one of the `stops`.
    fn nodes(&mut self, stops: &[&str]) -> Result<Vec<Node<'a>>, &'static str> {
        if self.depth == MAX_DEPTH {
            return Err("the braces in this line are nested too deeply");
        }
        self.depth += 1;
        let mut nodes = Vec::new();
        let mut text = self.rest;
        while let Some(next) = self.rest.chars().next()
            && !stops.iter().any(|stop| self.rest.starts_with(stop))
        {
            let before = &text[..text.len() - self.rest.len()];
            let node = if self.eat("${") {
                self.variable()?
            } else if self.rest.starts_with("%{") && self.rest.contains("$$") {
                self.wrap()?
            } else if self.eat("{") {
                Node::Choice(self.choice()?)
            } else if !stops.contains(&"__")
                && let Some(wildcard) = self.wildcard()
            {
                Node::Wildcard(wildcard)
            } else {
                self.rest = &self.rest[next.len_utf8()..];
                continue;
            };
            nodes.extend((!before.is_empty()).then_some(Node::Text(before)));
            nodes.push(node);
            text = self.rest;
        }
        let last = &text[..text.len() - self.rest.len()];
        nodes.extend((!last.is_empty()).then_some(Node::Text(last)));
        self.depth -= 1;
        Ok(nodes)
    }

    /// `~` is at random, as all choices are here.
    fn method(&mut self) {
        if !self.eat("~") && (self.eat("@") || self.eat("!")) {
            self.has_order = true;
        }
    }

    fn wildcard(&mut self) -> Option<Wildcard<'a>> {
        let inside = self.rest.strip_prefix("__")?;
        let near = &inside[..inside.floor_char_boundary(MAX_WILDCARD_BYTES)];
        let (body, _) = near.split_once("__")?;
        if body.starts_with([' ', '_']) || body.ends_with(' ') {
            return None;
        }
        let mut parser = Self {
            rest: body,
            ..*self
        };
        parser.method();
        let path = parser
            .nodes(&["(", "|", "}", "__"])
            .ok()
            .filter(|path| !path.is_empty())?;
        let mut parameters = Vec::new();
        while parser.eat(if parameters.is_empty() { "(" } else { "," }) {
            let name = take_while(&mut parser.rest, |c| c != '=').trim();
            parser.eat("=").then_some(())?;
            parser.skip_blanks();
            parameters.push((name, parser.nodes(&[",", ")", "__"]).ok()?));
        }
        if parser.rest != if parameters.is_empty() { "" } else { ")" } {
            return None;
        }
        let (written, rest) = self.rest.split_at(body.len() + "____".len());
        self.rest = rest;
        self.has_order = parser.has_order;
        Some(Wildcard {
            written,
            path,
            parameters,
        })
    }

    fn choice(&mut self) -> Result<Choice<'a>, &'static str> {
        self.skip_blanks();
        self.method();
        let count = self.count();
        let mut options = Vec::new();
        loop {
            self.skip_blanks();
            let (weight, rest) = weighted(self.rest).unwrap_or((1.0, self.rest));
            self.rest = rest;
            options.push((weight, self.nodes(&["|", "}"])?));
            if !self.eat("|") {
                break;
            }
        }
        self.close()?;
        Ok(Choice { count, options })
    }

    fn count(&mut self) -> Option<Count<'a>> {
        let mut parser = *self;
        let range = take_while(&mut parser.rest, |c| c.is_ascii_digit() || c == '-');
        if range.is_empty() || !parser.eat("$$") {
            return None;
        }
        *self = parser;
        let separator = take_while(&mut parser.rest, |c| !"${}".contains(c));
        let separator = if parser.eat("$$") {
            *self = parser;
            separator
        } else {
            ","
        };
        let (low, high) = range.split_once('-').unwrap_or((range, range));
        let low = if low.is_empty() {
            1
        } else {
            low.parse().unwrap_or(usize::MAX)
        };
        let high = high.parse().unwrap_or(usize::MAX);
        Some(Count {
            low: low.min(high),
            high: low.max(high),
            separator,
        })
    }

    fn variable(&mut self) -> Result<Node<'a>, &'static str> {
        let name = take_while(&mut self.rest, |c| !"=?:{}".contains(c)).trim();
        if name.is_empty() {
            return Err("a `${` in this line names no variable");
        }
        let only_if_unset = self.eat("?");
        let node = if self.eat("=") {
            let is_evaluated = self.eat("!");
            self.skip_blanks();
            let value = self.nodes(&["}"])?;
            Node::Store {
                name,
                value,
                is_evaluated,
                only_if_unset,
            }
        } else if self.eat(":") {
            Node::Read {
                name,
                default: Some(self.nodes(&["}"])?),
            }
        } else {
            Node::Read {
                name,
                default: None,
            }
        };
        self.close()?;
        Ok(node)
    }

    fn wrap(&mut self) -> Result<Node<'a>, &'static str> {
        self.eat("%{");
        let wrapper = self.nodes(&["$$", "}"])?;
        if !self.eat("$$") {
            return Err("a `%{` in this line has no `$$` after its wrapper");
        }
        let inner = self.nodes(&["}"])?;
        self.close()?;
        Ok(Node::Wrap { wrapper, inner })
    }
}
