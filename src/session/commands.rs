//! The one table of commands, which feeds parsing, `:help` and completion.

use self::Argument::{Name, Nothing, OneOf, Path, Text, Topic};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Language, NearNames, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Again,
    Roll,
    Reroll,
    Tree,
    Pick,
    Step,
    Undo,
    Redo,
    Lists,
    Show,
    Pools,
    Reset,
    Forget,
    Odds,
    Parse,
    Check,
    Goals,
    State,
    Why,
    Load,
    Unload,
    Reload,
    Files,
    Pin,
    Unpin,
    Save,
    Open,
    Export,
    Seed,
    Dialect,
    Lang,
    Help,
    Quit,
}

/// What follows a command, for completion and highlighting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    Nothing,
    Name,
    Text,
    Path,
    Topic,
    OneOf(&'static [&'static str]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Rolling,
    Lists,
    Questions,
    Stories,
    Files,
    Settings,
}

pub(crate) struct Spec {
    pub(crate) verb: Verb,
    pub(crate) name: &'static str,
    /// The arguments, with optional ones in square brackets.
    pub(crate) usage: &'static str,
    pub(crate) argument: Argument,
    pub(crate) group: Group,
    pub(crate) summary: &'static str,
    pub(crate) detail: &'static str,
}

macro_rules! commands {
    ($($group:ident: $($verb:ident $name:literal $usage:literal ($argument:expr) $summary:literal $detail:literal),+;)+) => {
        &[$($(Spec {
            verb: Verb::$verb, name: $name, usage: $usage, argument: $argument, group: Group::$group,
            summary: $summary, detail: $detail,
        }),+),+]
    };
}

pub(crate) const COMMANDS: &[Spec] = commands! {
    Rolling:
        Again "again" "" (Nothing) "roll the last text again"
            "Its earlier draws stay drawn. On a terminal an empty line does the same.",
        Roll "roll" "N TEXT" (Text) "show N samples, changing nothing"
            "Each sample starts from the present state: `:roll 5 {card}` may show a card twice.",
        Tree "tree" "[N]" (Nothing) "number the choices of the last roll"
            "Each comes with its item, chance, file and line. A large tree is folded; `:tree N` opens it \
             at choice N.",
        Reroll "reroll" "[N|NAME]" (Name) "roll anew: all, one choice, or one list"
            "Alone, it takes the last roll back, draws and all. With a number from `:tree` or a list's name, \
             only those choices change. With a selection's name, the selection is made anew.",
        Pick "pick" "N K" (Nothing) "make choice N take item K"
            "`:tree` numbers the choices and `:show` the items. For dice, K is the total.",
        Step "step" "TEXT" (Text) "roll one reference at a time"
            "At each stop, an empty line rolls, a number takes that item, `b` goes back, `c` finishes, and \
             `q` gives up and changes nothing.",
        Undo "undo" "[N]" (Nothing) "take back the last change, dice and all"
            "A reload is not a change of yours: undo passes over it, and your edits stay.",
        Redo "redo" "[N]" (Nothing) "bring back what was undone" "Any new change ends what can be redone.";
    Lists:
        Lists "lists" "[PATTERN]" (Name) "every name, its size, and where it is from"
            "A pattern keeps the names that contain it; `*` stands for anything. Also `??names`.",
        Show "show" "NAME" (Name) "a list's items and their chances" "Also `?NAME`. `??state` shows every list.",
        Pools "pools" "" (Nothing) "what is left of lists that were drawn from" "`{name}` draws; `:reset` puts back.",
        Reset "reset" "[NAME]" (Name) "put drawn items back" "In one list, or in all.",
        Forget "forget" "NAME" (Name) "remove a name" "Forgetting a name typed at the prompt brings back the file's.";
    Questions:
        Odds "odds" "TEXT" (Text) "the exact chance of each result" "It starts from the present pools and selections.",
        Parse "parse" "TEXT = RESULT" (Text) "whether TEXT can give RESULT, and how"
            "It starts from the present pools and selections.",
        Check "check" "" (Nothing) "look for mistakes without rolling" "The same as `invocat check`.";
    Stories:
        Goals "goals" "" (Nothing) "what can happen next in the story" "Type a goal's number or label to play it.",
        State "state" "[NAME]" (Name) "the story's entities and relationships" "All of them, or one.",
        Why "why" "[GOAL]" (Name) "where each of a goal's strategies fails" "Alone, it explains every goal that is not on offer.";
    Files:
        Load "load" "FILE" (Path) "load a file and watch it" "Its own text is not printed. What it loads is watched too.",
        Unload "unload" "FILE" (Path) "drop a file" "Its lists go, with their pools.",
        Reload "reload" "" (Nothing) "read the files again now" "Saving a file does this by itself.",
        Files "files" "" (Nothing) "the files that are loaded" "All of them are watched.",
        Pin "pin" "TEXT" (Text) "show TEXT after every reload"
            "It is rolled from one seed and draws nothing, so only your edits change it.",
        Unpin "unpin" "" (Nothing) "stop showing the pinned text" "`:pin` starts it.",
        Save "save" "FILE" (Path) "save the whole session"
            "It replaces only a saved session; `:save!` replaces any file. `invocat --session FILE` saves \
             after every change.",
        Open "open" "FILE" (Path) "go on from a saved session" "`:undo` brings back the session that you were in.",
        Export "export" "FILE" (Path) "write out lists, a drawing, tune or story"
            "The extension decides: `.inv`, `.rules`, `.svg`, `.mid`, `.wav` or `.html`. It replaces \
             nothing; `:export!` does.";
    Settings:
        Seed "seed" "[VALUE]" (Nothing) "show the seed, or start again from one" "Any text is a seed.",
        Dialect "dialect" "[YEAR]" (OneOf(&["2015", "2017"])) "show or set the dialect of what you type"
            "Files keep their own dialects.",
        Lang "lang" "[NAME]" (OneOf(&["invocat", "rules", "story"])) "show or set the language of what you type"
            "It is `invocat`, `rules` or `story`, and starts as that of the last file loaded.",
        Help "help" "[TOPIC]" (Topic) "this page, or more on a topic or command" "Try `:help tables`.",
        Quit "quit" "" (Nothing) "leave" "Ctrl-D does too.";
};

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

    pub(crate) fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage)
            .trim_end()
            .to_owned()
    }
}

/// A command as typed.
pub(crate) struct Command {
    pub(crate) spec: &'static Spec,
    /// Whether its name ends in `!`.
    pub(crate) forced: bool,
    /// The typed line, and where in it the argument is.
    pub(crate) source: Source,
    pub(crate) span: Span,
}

impl Command {
    /// Splits a line that starts with `:` into the command's word and the rest.
    pub(crate) fn split(line: &str) -> Option<(&str, &str)> {
        let line = line.trim_start().strip_prefix(':')?;
        let (word, rest) = line
            .split_once(char::is_whitespace)
            .unwrap_or((line, &line[line.len()..]));
        Some((word, rest.trim_start()))
    }

    pub(crate) fn is_known(line: &str) -> bool {
        Self::split(line).is_some_and(|(word, _)| Spec::named(word.trim_end_matches('!')).is_some())
    }

    /// Reads a line that starts with `:`.
    pub(crate) fn parse(source: Source) -> Result<Self, Diagnostic> {
        let text = source.text();
        let (word, argument) = Self::split(text).unwrap_or_default();
        let start = text.len() - argument.len();
        let span = Span::new(start, start + argument.trim_end().len());
        let Some(spec) = Spec::named(word.trim_end_matches('!')) else {
            return Err(unknown(word));
        };
        let command = Self {
            spec,
            forced: word.ends_with('!'),
            source,
            span,
        };
        match (spec.usage, command.argument()) {
            ("", extra) if !extra.is_empty() => Err(command.misused()),
            (usage, "") if !usage.is_empty() && !usage.starts_with('[') => Err(command.misused()),
            _ => Ok(command),
        }
    }

    pub(crate) fn verb(&self) -> Verb {
        self.spec.verb
    }

    pub(crate) fn argument(&self) -> &str {
        self.span.of(self.source.text())
    }

    /// The argument's first word, and where the rest of it is.
    pub(crate) fn first_word(&self) -> (&str, Span) {
        let (word, rest) = self
            .argument()
            .split_once(char::is_whitespace)
            .unwrap_or((self.argument(), ""));
        (
            word,
            Span {
                start: self.span.end - rest.trim_start().len() as u32,
                end: self.span.end,
            },
        )
    }

    /// The choice's number, as typed, and the item of `:pick N K`.
    pub(super) fn choice_and_item<Item: std::str::FromStr>(
        &self,
    ) -> Result<(&str, Item), Diagnostic> {
        let (choice, item) = self.first_word();
        match item.of(self.source.text()).parse() {
            Ok(item) => Ok((choice, item)),
            Err(_) => Err(self.misused()),
        }
    }

    /// The count and the text of `:roll N TEXT`.
    pub(crate) fn count_and_text(&self) -> Result<(usize, Span), Diagnostic> {
        const MOST: usize = 1_000_000;
        let (count, text) = self.first_word();
        match count.parse() {
            Ok(count) if count <= MOST && text.len() > 0 => Ok((count, text)),
            Ok(count) if count > MOST => Err(Diagnostic::error(
                "limit",
                "the limit for `:roll` is 1,000,000 samples",
            )
            .hint("`invocat FILE -e TEXT -n N` makes any number")),
            _ => Err(self.misused()),
        }
    }

    /// An error that says how the command is written.
    pub(crate) fn misused(&self) -> Diagnostic {
        Diagnostic::error(
            "usage",
            format!("the command is written `{}`", self.spec.synopsis()),
        )
        .hint(format!("`:help {}` says what it does", self.spec.name))
    }

    /// An error for a language that has no use for this command.
    pub(crate) fn not_for(&self, language: Language) -> Diagnostic {
        let message = format!(
            "`:{}` does nothing in the language `{}`",
            self.spec.name,
            language.word()
        );
        Diagnostic::error("usage", message)
            .hint("`:lang` changes the language; `:help` lists the commands")
    }
}

fn unknown(word: &str) -> Diagnostic {
    let mut starting = COMMANDS
        .iter()
        .map(|spec| spec.name)
        .filter(|name| word.len() > 1 && name.starts_with(word));
    let meant = NearNames::new(COMMANDS.iter().map(|spec| spec.name))
        .closest(word)
        .or_else(|| starting.next());
    let message = format!("there is no command {}", quoted(&format!(":{word}")));
    match meant {
        Some(meant) => Diagnostic::error("usage", format!("{message}; did you mean `:{meant}`?")),
        None => Diagnostic::error("usage", message)
            .hint("`:help` lists them; to start a text with a colon, write `\\:`"),
    }
}
