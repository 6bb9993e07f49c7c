//! The one table of commands, which feeds parsing, dispatch, `:help` and completion.

use super::lists::ListsSession;
use super::rules::RulesSession;
use super::story::StorySession;
use super::{Command, Context, Reply, Session};
use crate::source::{Diagnostic, Language};

pub(crate) struct Spec {
    pub(crate) name: &'static str,
    /// The arguments, with optional ones in square brackets.
    pub(crate) usage: &'static str,
    pub(crate) argument: Argument,
    pub(crate) file: FileUse,
    pub(crate) group: Group,
    pub(crate) summary: &'static str,
    pub(crate) detail: &'static str,
    pub(super) handler: Handler,
}

/// What follows a command, for completion and highlighting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    Nothing,
    Name,
    Text,
    /// `NAME = VALUE`.
    Setting,
    Path,
    Topic,
    OneOf(&'static [&'static str]),
}

/// What a command does to the file that its argument names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileUse {
    None,
    Reads,
    Writes,
}

/// A heading in `:help`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Rolling,
    Lists,
    Questions,
    Stories,
    Files,
    Settings,
}

/// Who runs a command.
pub(super) enum Handler {
    /// The session, alike in every language.
    Session(SessionFn),
    /// The same, but only these languages have it.
    SessionIn(&'static [Language], SessionFn),
    /// The session, but what it does is not a change for `:undo` to take back.
    Unrecorded(SessionFn),
    /// The language in use.
    InUse(PerLanguage),
    /// The same, with a preview generator, so that later rolls are as they would have been.
    Preview(PerLanguage),
    /// The lists, whatever the language in use.
    Lists(LanguageFn<ListsSession>),
    /// The story, whatever the language in use.
    Story(LanguageFn<StorySession>),
}

/// A language that has `None` refuses the command.
pub(super) struct PerLanguage {
    pub(super) lists: Option<LanguageFn<ListsSession>>,
    pub(super) rules: Option<LanguageFn<RulesSession>>,
    pub(super) story: Option<LanguageFn<StorySession>>,
}

type SessionFn = fn(&mut Session, &Command, &mut Reply) -> Result<(), Diagnostic>;
type LanguageFn<S> = fn(&mut S, &Command, &mut Context<'_>) -> Result<(), Diagnostic>;

impl Spec {
    pub(crate) fn named(word: &str) -> Option<&'static Self> {
        let word = match word {
            "q" | "exit" => "quit",
            "h" | "?" => "help",
            word => word,
        };
        COMMANDS
            .iter()
            .find(|spec| spec.name.eq_ignore_ascii_case(word))
    }

    pub(super) fn is_for(&self, language: Language) -> bool {
        match (&self.handler, language) {
            (Handler::Session(_) | Handler::Unrecorded(_), _) => true,
            (Handler::SessionIn(languages, _), _) => languages.contains(&language),
            (Handler::Lists(_), _) => language == Language::Invocat,
            (Handler::Story(_), _) => language == Language::Story,
            (Handler::InUse(own) | Handler::Preview(own), Language::Invocat) => own.lists.is_some(),
            (Handler::InUse(own) | Handler::Preview(own), Language::Rules) => own.rules.is_some(),
            (Handler::InUse(own) | Handler::Preview(own), Language::Story) => own.story.is_some(),
        }
    }

    pub(crate) fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage)
            .trim_end()
            .to_owned()
    }
}

/// In the order of `:help`.
pub(crate) const COMMANDS: &[Spec] = &[
    Spec {
        name: "new",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "the next result: run the files again",
        detail: "It takes back their last run, selections and draws too. What is locked or typed stays, and so do \
                 cards drawn at the prompt. If the files print nothing, the last typed text is rolled anew. \
                 A story starts a new telling. On a terminal an empty line does this while the last roll is \
                 the files' own text.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::renew),
            rules: Some(RulesSession::renew),
            story: Some(StorySession::retell),
        }),
    },
    Spec {
        name: "again",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "roll the last text again",
        detail: "Its earlier draws stay drawn. On a terminal an empty line does this after typed text.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::again),
            rules: Some(RulesSession::again),
            story: Some(StorySession::again),
        }),
    },
    Spec {
        name: "roll",
        usage: "N TEXT",
        argument: Argument::Text,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "show N samples, changing nothing",
        detail: "Each sample starts from the present state: `:roll 5 {card}` may show a card twice.",
        handler: Handler::Preview(PerLanguage {
            lists: Some(ListsSession::sample),
            rules: Some(RulesSession::sample),
            story: Some(StorySession::sample),
        }),
    },
    Spec {
        name: "tree",
        usage: "[N|all]",
        argument: Argument::OneOf(&["all"]),
        file: FileUse::None,
        group: Group::Rolling,
        summary: "number the choices of the last roll",
        detail: "Each comes with its item, chance, file and line. A large tree is folded; `:tree N` opens it \
                 at choice N. A selection's choices hang under its first reading, as 3.1, 3.2 and so on; \
                 `:tree all` shows its later readings too.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::show_tree),
            rules: Some(RulesSession::show_tree),
            story: Some(StorySession::show_tree),
        }),
    },
    Spec {
        name: "reroll",
        usage: "[N|NAME]",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "roll anew: all, one choice, or one list",
        detail: "Alone, it takes the last roll back, draws and all. With a number from `:tree` or a list's name, \
                 only those choices change. With a selection's name, the selection is made anew, and those \
                 made from it follow.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::reroll),
            rules: Some(RulesSession::reroll),
            story: Some(StorySession::reroll),
        }),
    },
    Spec {
        name: "pick",
        usage: "N K",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "make choice N take item K",
        detail: "`:tree` numbers the choices and `:show` the items. For dice, K is the total.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::pick),
            rules: Some(RulesSession::pick),
            story: None,
        }),
    },
    Spec {
        name: "lock",
        usage: "[N|NAME]",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "keep a choice or selection; alone, list them",
        detail: "It stays through `:new`, `:again` and every re-roll, with all that is inside it and the choices \
                 that it hangs from. `:tree` numbers the choices, and marks what is locked or kept.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::lock),
            rules: Some(RulesSession::lock),
            story: None,
        }),
    },
    Spec {
        name: "unlock",
        usage: "[N|NAME]",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "free one lock, or all",
        detail: "`:lock` lists them.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::unlock),
            rules: Some(RulesSession::unlock),
            story: None,
        }),
    },
    Spec {
        name: "step",
        usage: "[TEXT]",
        argument: Argument::Text,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "roll one reference at a time",
        detail: "At each stop, an empty line rolls, a number takes that item, `b` goes back, `c` finishes, and \
                 `q` gives up and changes nothing. With no text, it steps through a `:new`.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::begin_stepping),
            rules: Some(RulesSession::begin_stepping),
            story: None,
        }),
    },
    Spec {
        name: "undo",
        usage: "[N]",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "take back the last change, dice and all",
        detail: "A reload is not a change of yours: undo passes over it, and your edits stay.",
        handler: Handler::Unrecorded(Session::undo),
    },
    Spec {
        name: "redo",
        usage: "[N]",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Rolling,
        summary: "bring back what was undone",
        detail: "Any new change ends what can be redone.",
        handler: Handler::Unrecorded(Session::redo),
    },
    Spec {
        name: "lists",
        usage: "[PATTERN]",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Lists,
        summary: "every name, its size, and where it is from",
        detail: "A pattern keeps the names that contain it; `*` stands for anything. Also `??names`.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::show_names),
            rules: Some(RulesSession::show_names),
            story: None,
        }),
    },
    Spec {
        name: "show",
        usage: "NAME",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Lists,
        summary: "a list's items and their chances",
        detail: "Also `?NAME`. `??state` shows every list.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::show_lists),
            rules: Some(RulesSession::show),
            story: Some(StorySession::show_state),
        }),
    },
    Spec {
        name: "pools",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Lists,
        summary: "what is left of lists that were drawn from",
        detail: "`{name}` draws; `:reset` puts back.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::show_pools),
            rules: None,
            story: None,
        }),
    },
    Spec {
        name: "reset",
        usage: "[NAME]",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Lists,
        summary: "put drawn items back",
        detail: "In one list, or in all.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::reset),
            rules: None,
            story: None,
        }),
    },
    Spec {
        name: "forget",
        usage: "NAME",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Lists,
        summary: "remove a name, or unset it",
        detail: "Forgetting a name that was typed or set at the prompt brings back the file's.",
        handler: Handler::Session(Session::forget),
    },
    Spec {
        name: "set",
        usage: "[NAME = VALUE]",
        argument: Argument::Setting,
        file: FileUse::None,
        group: Group::Lists,
        summary: "change an input, or list them",
        detail: "The value is plain text, and selections that were made from the name follow it. Any other name \
                 can be set too, and then holds against the files' statements for it. `:forget` unsets.",
        handler: Handler::SessionIn(&[Language::Invocat, Language::Story], Session::set),
    },
    Spec {
        name: "input",
        usage: "NAME = A | B",
        argument: Argument::Text,
        file: FileUse::None,
        group: Group::Lists,
        summary: "make an input, as a file does",
        detail: "Its value is its first item. With one item it takes any text; with several, one of them.",
        handler: Handler::SessionIn(&[Language::Invocat], Session::declare_input),
    },
    Spec {
        name: "text",
        usage: "[NAME]",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Lists,
        summary: "type a block of text, up to `:end`",
        detail: "Every line is printed as it stands, but references, dice and escapes work. With a name, the \
                 block is the one item of a list.",
        // It starts an entry of several lines, and comes here only while stepping.
        handler: Handler::SessionIn(&[Language::Invocat], |_, _, _| {
            Err(Diagnostic::error(
                "usage",
                "finish the steps first, or give up with `q`",
            ))
        }),
    },
    Spec {
        name: "odds",
        usage: "TEXT",
        argument: Argument::Text,
        file: FileUse::None,
        group: Group::Questions,
        summary: "the exact chance of each result",
        detail: "It starts from the present pools and selections.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::show_odds),
            rules: Some(RulesSession::show_odds),
            story: None,
        }),
    },
    Spec {
        name: "parse",
        usage: "TEXT = RESULT",
        argument: Argument::Text,
        file: FileUse::None,
        group: Group::Questions,
        summary: "whether TEXT can give RESULT, and how",
        detail: "It starts from the present pools and selections.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::show_parse),
            rules: Some(RulesSession::show_parse),
            story: None,
        }),
    },
    Spec {
        name: "check",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Questions,
        summary: "look for mistakes without rolling",
        detail: "The same as `invocat check`.",
        handler: Handler::InUse(PerLanguage {
            lists: Some(ListsSession::show_findings),
            rules: Some(RulesSession::show_findings),
            story: Some(StorySession::show_findings),
        }),
    },
    Spec {
        name: "goals",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Stories,
        summary: "what can happen next in the story",
        detail: "Type a goal's number or label to play it.",
        handler: Handler::Story(StorySession::show_goals),
    },
    Spec {
        name: "state",
        usage: "[NAME]",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Stories,
        summary: "the story's entities and relationships",
        detail: "All of them, or one.",
        handler: Handler::Story(StorySession::show_state),
    },
    Spec {
        name: "why",
        usage: "[GOAL]",
        argument: Argument::Name,
        file: FileUse::None,
        group: Group::Stories,
        summary: "where each of a goal's strategies fails",
        detail: "Alone, it explains every goal that is not on offer.",
        handler: Handler::Story(StorySession::show_why),
    },
    Spec {
        name: "headings",
        usage: "[on|off]",
        argument: Argument::OneOf(&["on", "off"]),
        file: FileUse::None,
        group: Group::Stories,
        summary: "head each exported scene with its goal",
        detail: "It is for `:export story.html`, and lasts until you leave.",
        handler: Handler::Story(StorySession::set_headings),
    },
    Spec {
        name: "load",
        usage: "FILE",
        argument: Argument::Path,
        file: FileUse::Reads,
        group: Group::Files,
        summary: "load a file and watch it",
        detail: "Its own text is not printed. What it loads is watched too.",
        handler: Handler::Session(Session::load_file),
    },
    Spec {
        name: "unload",
        usage: "FILE",
        argument: Argument::Path,
        file: FileUse::None,
        group: Group::Files,
        summary: "drop a file",
        detail: "Its lists go, with their pools.",
        handler: Handler::Session(Session::unload_file),
    },
    Spec {
        name: "reload",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Files,
        summary: "read the files again now",
        detail: "Saving a file does this by itself.",
        handler: Handler::Unrecorded(Session::force_reload),
    },
    Spec {
        name: "files",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Files,
        summary: "the files that are loaded",
        detail: "All of them are watched.",
        handler: Handler::Session(Session::show_files),
    },
    Spec {
        name: "pin",
        usage: "TEXT",
        argument: Argument::Text,
        file: FileUse::None,
        group: Group::Files,
        summary: "show TEXT after every reload",
        detail: "It is rolled from one seed and draws nothing, so only your edits change it.",
        handler: Handler::Session(Session::pin),
    },
    Spec {
        name: "unpin",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Files,
        summary: "stop showing the pinned text",
        detail: "`:pin` starts it.",
        handler: Handler::Session(Session::unpin),
    },
    Spec {
        name: "save",
        usage: "FILE",
        argument: Argument::Path,
        file: FileUse::Writes,
        group: Group::Files,
        summary: "save the whole session",
        detail: "It replaces only a saved session; `:save!` replaces any file. `invocat --session FILE` saves \
                 after every change.",
        handler: Handler::Session(Session::save_as),
    },
    Spec {
        name: "open",
        usage: "FILE",
        argument: Argument::Path,
        file: FileUse::Reads,
        group: Group::Files,
        summary: "go on from a saved session",
        detail: "`:undo` brings back the session that you were in.",
        handler: Handler::Session(Session::open),
    },
    Spec {
        name: "export",
        usage: "FILE",
        argument: Argument::Path,
        file: FileUse::Writes,
        group: Group::Files,
        summary: "write out lists, a drawing, tune or story",
        detail: "The extension decides: `.inv`, `.rules`, `.svg`, `.mid`, `.wav` or `.html`. It replaces \
                 nothing; `:export!` does.",
        handler: Handler::Session(Session::export),
    },
    Spec {
        name: "seed",
        usage: "[VALUE]",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Settings,
        summary: "show the seed, or start again from one",
        detail: "Any text is a seed.",
        handler: Handler::Session(Session::seed),
    },
    Spec {
        name: "dialect",
        usage: "[YEAR]",
        argument: Argument::OneOf(&["2015", "2017"]),
        file: FileUse::None,
        group: Group::Settings,
        summary: "show or set the dialect of what you type",
        detail: "Files keep their own dialects.",
        handler: Handler::Lists(ListsSession::set_dialect),
    },
    Spec {
        name: "lang",
        usage: "[NAME]",
        argument: Argument::OneOf(&["invocat", "rules", "story"]),
        file: FileUse::None,
        group: Group::Settings,
        summary: "show or set the language of what you type",
        detail: "It is `invocat`, `rules` or `story`, and starts as that of the last file loaded.",
        handler: Handler::Session(Session::set_language),
    },
    Spec {
        name: "help",
        usage: "[TOPIC]",
        argument: Argument::Topic,
        file: FileUse::None,
        group: Group::Settings,
        summary: "a first lesson, or more on a topic or command",
        detail: "Try `:help commands` or `:help tables`.",
        handler: Handler::Session(Session::help),
    },
    Spec {
        name: "quit",
        usage: "",
        argument: Argument::Nothing,
        file: FileUse::None,
        group: Group::Settings,
        summary: "leave",
        detail: "Ctrl-D does too.",
        handler: Handler::Session(Session::quit),
    },
];
