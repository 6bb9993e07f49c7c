//! The page's files, which are built into the binary.

pub(super) struct Asset {
    name: &'static str,
    pub(super) text: &'static str,
}

macro_rules! assets {
    ($($name:literal)+) => {
        &[$(Asset { name: $name, text: include_str!(concat!("page/", $name)) }),+]
    };
}

const ASSETS: &[Asset] = assets! {
    "index.html" "icon.svg"
    "base.css" "layout.css" "sheet.css" "prompt.css" "panels.css" "media.css"
    "main.js" "transport.js" "client.js" "dom.js" "wording.js"
    "result.js" "choices.js" "toolbar.js" "inputs.js" "prompt.js" "step.js" "log.js"
    "lists.js" "tree.js" "odds.js" "problems.js" "examples.js"
    "entries.js" "media.js" "story.js"
};

/// `path` starts with a slash.
pub(super) fn find(path: &str) -> Option<&'static Asset> {
    let name = match path.strip_prefix('/')? {
        "" => "index.html",
        name => name,
    };
    ASSETS.iter().find(|asset| asset.name == name)
}

impl Asset {
    pub(super) fn media_type(&self) -> &'static str {
        match self.name.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        }
    }
}
