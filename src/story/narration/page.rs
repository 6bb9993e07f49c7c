//! A told story as a web page that keeps its author's formatting and runs nothing.

use html5ever::LocalName;

use super::html::{self, Event};
use crate::source::escape_with_quotes;
use crate::source::limits::MAX_NESTING;

const HEAD: &str = r#"<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src * data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
:root { color-scheme: light dark; }
body { margin: 0 auto; padding: 3rem 1.25rem 5rem; max-width: 36rem; overflow-wrap: break-word;
  font: 1.15rem/1.6 Charter, Georgia, serif; color: #28241f; background: #fbf8f1; }
body > h1 { margin: 0 0 2rem; font-weight: normal; line-height: 1.2; text-align: center; }
section + section::before { content: "·  ·  ·"; display: block; margin: 1.5rem 0; text-align: center;
  white-space: pre; opacity: .55; }
body > article + article { margin-top: 3rem; padding-top: 2rem; border-top: 1px solid #8886; }
blockquote { margin: 1rem 0; padding-left: 1rem; border-left: 3px solid #8885; }
img { max-width: 100%; }
@media (prefers-color-scheme: dark) { body { color: #e4ded3; background: #1d1b18; } }
</style>
"#;

const STYLES: &str = "background-color border border-bottom border-left border-radius border-right border-top color \
    font font-family font-size font-style font-variant font-weight letter-spacing line-height margin margin-bottom \
    margin-left margin-right margin-top padding padding-bottom padding-left padding-right padding-top text-align \
    text-decoration text-indent text-transform vertical-align white-space width";

/// A page is its start, any number of articles (one for each run), and its end.
pub(crate) struct Page(ammonia::Builder<'static>);

impl Default for Page {
    fn default() -> Self {
        let mut cleaner = ammonia::Builder::default();
        cleaner
            .add_tags(["font", "big"])
            .add_tag_attributes("font", ["color", "face", "size"])
            .add_generic_attributes(["style", "class", "align", "dir"])
            .filter_style_properties(STYLES.split_whitespace().collect());
        Self(cleaner)
    }
}

impl Page {
    pub(crate) const END: &str = "</body>\n</html>\n";

    pub(crate) fn start(title: &str) -> String {
        let mut name = String::new();
        escape_with_quotes(title, &mut name);
        format!("{HEAD}<title>{name}</title>\n</head>\n<body>\n<h1>{name}</h1>\n")
    }

    /// Each scene is cleaned by itself, so that a tag left open in one does not reach into the next.
    pub(crate) fn article<'a>(&self, scenes: impl IntoIterator<Item = &'a str>) -> String {
        let mut article = "<article>\n".to_owned();
        for scene in scenes {
            let clean = self.0.clean(&flattened(scene)).to_string();
            if !clean.trim().is_empty() {
                article.extend(["<section>\n", clean.trim(), "\n</section>\n"]);
            }
        }
        article + "</article>\n"
    }
}

/// The same HTML without the tags past the nesting limit, on which the cleaner's time would be quadratic.
fn flattened(scene: &str) -> String {
    let mut flat = String::new();
    let mut open = Vec::<LocalName>::new();
    html::read(scene, |event| match event {
        Event::Text(text) => escape_with_quotes(text, &mut flat),
        Event::Start(tag) => {
            let nests = !matches!(
                &*tag.name,
                "p" | "br" | "hr" | "img" | "li" | "dt" | "dd" | "tr" | "td" | "th" | "wbr"
            );
            if nests && open.len() == MAX_NESTING {
                return;
            }
            open.extend(nests.then(|| tag.name.clone()));
            flat.extend(["<", &tag.name]);
            for attribute in &tag.attrs {
                flat.extend([" ", &attribute.name.local, "=\""]);
                escape_with_quotes(&attribute.value, &mut flat);
                flat.push('"');
            }
            flat.push('>');
        }
        Event::End(tag) => {
            if let Some(at) = open.iter().rposition(|name| *name == tag.name) {
                open.remove(at);
            }
            flat.extend(["</", &tag.name, ">"]);
        }
    });
    flat
}
