//! A told story as a web page that keeps its author's formatting and runs nothing.

use html5ever::LocalName;

use super::html::{self, Event};
use crate::source::escape_with_quotes;
use crate::source::limits::MAX_NESTING;
use crate::story::{Scene, Story};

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
body > article > section + section::before { content: "·  ·  ·"; display: block; margin: 1.5rem 0; text-align: center;
  white-space: pre; opacity: .55; }
body > article + article { margin-top: 3rem; padding-top: 2rem; border-top: 1px solid #8886; }
h2.goal { margin: 0 0 1rem; font-size: 1.25rem; font-weight: normal; font-style: italic; text-align: center; }
[hidden] { display: none !important; }
blockquote { margin: 1rem 0; padding-left: 1rem; border-left: 3px solid #8885; }
img { max-width: 100%; }
@media (prefers-color-scheme: dark) { body { color: #e4ded3; background: #1d1b18; } }
</style>
"#;

const STYLES: &str = "background-color border border-bottom border-left border-radius border-right border-top color \
    font font-family font-size font-style font-variant font-weight letter-spacing line-height margin margin-bottom \
    margin-left margin-right margin-top padding padding-bottom padding-left padding-right padding-top text-align \
    text-decoration text-indent text-transform vertical-align white-space width";

/// What stands at the head of each scene.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Headings {
    #[default]
    None,
    Goals,
}

/// A page is its start, any number of articles (one for each run), and its end.
pub(crate) struct Page(ammonia::Builder<'static>);

impl Default for Page {
    fn default() -> Self {
        let mut cleaner = ammonia::Builder::default();
        cleaner
            .add_tags(["font", "big", "section"])
            .add_tag_attributes("font", ["color", "face", "size"])
            .add_generic_attributes(["style", "class", "align", "dir", "hidden"])
            .add_url_schemes(["data"])
            .attribute_filter(|tag, attribute, value| {
                may_keep(tag, attribute, value).then_some(value.into())
            })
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

    pub(crate) fn article<'a>(&self, scenes: impl IntoIterator<Item = &'a str>) -> String {
        self.headed_article(scenes.into_iter().map(|html| (None, html)))
    }

    pub(crate) fn telling<'a>(
        &self,
        story: &'a Story,
        scenes: impl IntoIterator<Item = &'a Scene>,
        headings: Headings,
    ) -> String {
        self.headed_article(scenes.into_iter().map(|scene| {
            let heading = scene.heading(story).filter(|_| headings == Headings::Goals);
            (heading, scene.html.as_str())
        }))
    }

    /// Each scene is cleaned by itself, so that a tag left open in one does not reach into the next.
    fn headed_article<'a>(
        &self,
        scenes: impl Iterator<Item = (Option<&'a str>, &'a str)>,
    ) -> String {
        let mut article = "<article>\n".to_owned();
        for (heading, html) in scenes {
            let clean = self.0.clean(&flattened(html)).to_string();
            if clean.trim().is_empty() {
                continue;
            }
            article += "<section>\n";
            if let Some(heading) = heading {
                article += "<h2 class=\"goal\">";
                escape_with_quotes(heading, &mut article);
                article += "</h2>\n";
            }
            article.extend([clean.trim(), "\n</section>\n"]);
        }
        article + "</article>\n"
    }
}

/// A `data:` address holds a whole file, which may be a page with scripts. Only a picture may have one.
fn may_keep(tag: &str, attribute: &str, value: &str) -> bool {
    // A browser passes over blanks and control characters in an address.
    let letters = value.chars().filter(|&letter| letter > ' ');
    let start: String = letters.take("data:image/".len()).collect();
    let start = start.to_ascii_lowercase();
    match (tag, attribute) {
        ("img", "src") if start == "data:image/" => true,
        (_, "href" | "src" | "cite") => !start.starts_with("data:"),
        _ => true,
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
