//! Whether to use colour: `--color`, else the environment, else whether the stream is a terminal.

use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum ColorChoice {
    #[default]
    Auto,
    Always,
    Never,
}

impl ColorChoice {
    /// What is left as `Auto` depends only on the stream.
    pub(crate) fn with_environment(self) -> Self {
        let value = |name| std::env::var_os(name).unwrap_or_default();
        let forced = value("CLICOLOR_FORCE");
        match self {
            Self::Always | Self::Never => self,
            Self::Auto if !value("NO_COLOR").is_empty() => Self::Never,
            Self::Auto if !forced.is_empty() && forced != "0" => Self::Always,
            Self::Auto if value("CLICOLOR") == "0" || value("TERM") == "dumb" => Self::Never,
            Self::Auto => Self::Auto,
        }
    }
}

/// Windows' classic console must be asked to show colour, and an old one refuses.
pub(super) fn turn_on_color() -> bool {
    static IS_ON: LazyLock<bool> = LazyLock::new(|| {
        let is_emulated = std::env::var_os("TERM").is_some();
        // This asks for both streams, and so may fail after it has turned on the one that is a console.
        anstyle_query::windows::enable_ansi_colors() != Some(false) || is_emulated
    });
    *IS_ON
}
