//! Keeps a user's text as text in HTML and XML.

/// Appends `text` so that it is safe between tags.
pub(crate) fn escape_text(text: &str, markup: &mut String) {
    escape(text, markup, |byte| matches!(byte, b'<' | b'>' | b'&'));
}

/// Appends `text` so that it is safe in a quoted attribute, as well as between tags.
pub(crate) fn escape_with_quotes(text: &str, markup: &mut String) {
    escape(text, markup, |byte| {
        matches!(byte, b'<' | b'>' | b'&' | b'"' | b'\'')
    });
}

fn escape(mut text: &str, markup: &mut String, is_special: impl Fn(u8) -> bool) {
    while let Some(at) = text.bytes().position(&is_special) {
        markup.push_str(&text[..at]);
        markup.push_str(match text.as_bytes()[at] {
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'&' => "&amp;",
            b'"' => "&quot;",
            _ => "&#39;",
        });
        text = &text[at + 1..];
    }
    markup.push_str(text);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_are_escaped_only_on_request() {
        let text = "<é a='1' b=\"&lt;\">";
        let mut markup = String::new();
        escape_text(text, &mut markup);
        assert_eq!(markup, "&lt;é a='1' b=\"&amp;lt;\"&gt;");
        markup.clear();
        escape_with_quotes(text, &mut markup);
        assert_eq!(markup, "&lt;é a=&#39;1&#39; b=&quot;&amp;lt;&quot;&gt;");
    }
}
