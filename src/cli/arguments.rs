//! The flags and subcommands as they are given, with their help.

use std::io::{IsTerminal, stderr, stdout};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use clap::{Arg, Args, CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};

use crate::chance::Seed;
use crate::grammar::Values;
use crate::grammar::syntax::{Dialect, Name};
use crate::repl::ColorChoice;
use crate::source::Format;
use crate::source::limits::DEFAULT_MAX_STEPS;

const EXAMPLES: &str = "\
Examples:
  invocat                                    open the prompt; :help teaches the language
  invocat example tavern -i                  play with a bundled grammar; Enter gives the next result
  invocat example tavern -o .                get a copy of it to edit
  invocat -i tavern.inv                      run it, then roll at the prompt as you edit it
  invocat tavern.inv -e '(rumour)' -n 5      five rumours
  invocat tavern.inv -s 'a guttering candle' the same text every time
  invocat tavern.inv --session game.json     a prompt that goes on where it stopped
  invocat odds -e '[[4d6kh3]]'               exact chances";

/// The most columns that help is laid out in.
const HELP_WIDTH: usize = 100;

fn after_help() -> String {
    let extensions = format!(
        "A file's extension picks its language: .rules is Rowe's rules, .multiverse a story, {}; \
         anything else is Invocat.",
        Format::summary()
    );
    let mut lines: Vec<String> = Vec::new();
    for word in extensions.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < HELP_WIDTH => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    format!("{EXAMPLES}\n\n{}", lines.join("\n"))
}

/// A live workbench for generative text.
#[derive(Debug, Parser)]
#[command(name = "invocat", version, after_help = after_help(), max_term_width = HELP_WIDTH)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) subcommand: Option<Subcommand>,
    #[command(flatten)]
    pub(super) run: Run,
    #[command(flatten)]
    pub(super) common: Common,
}

/// What `--color` says. Help and complaints about the call are printed before the call is read.
fn color_asked_for() -> ColorChoice {
    let words: Vec<_> = std::env::args_os()
        .take_while(|word| word != "--")
        .collect();
    let mut choice = ColorChoice::Auto;
    for (at, word) in words.iter().enumerate() {
        let value = match word.to_str() {
            Some("--color") => words.get(at + 1).and_then(|next| next.to_str()),
            word => word.and_then(|word| word.strip_prefix("--color=")),
        };
        let named = value.and_then(|value| ColorChoice::from_str(value, false).ok());
        choice = named.unwrap_or(choice);
    }
    choice
}

impl Arguments {
    /// Ends the program if the call is wrong, or asks for help.
    pub(super) fn read() -> Self {
        let color = match color_asked_for().with_environment() {
            ColorChoice::Auto if stdout().is_terminal() || stderr().is_terminal() => {
                clap::ColorChoice::Auto
            }
            ColorChoice::Always => clap::ColorChoice::Always,
            ColorChoice::Auto | ColorChoice::Never => clap::ColorChoice::Never,
        };
        let mut matches = Self::command().color(color).get_matches();
        Self::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit())
    }

    /// The files that the call reads, where it must find them on the disk.
    pub(super) fn files(&self) -> &[PathBuf] {
        match &self.subcommand {
            None => &self.run.files,
            Some(Subcommand::Check(check)) => &check.files,
            Some(Subcommand::Odds(odds)) => &odds.files,
            Some(Subcommand::Parse(parse)) => &parse.files,
            Some(Subcommand::Convert { file }) => std::slice::from_ref(file),
            Some(Subcommand::Train(train)) => &train.files,
            #[cfg(feature = "browser")]
            Some(Subcommand::Serve(serve)) => &serve.files,
            Some(_) => &[],
        }
    }
}

#[derive(Debug, clap::Subcommand)]
pub(super) enum Subcommand {
    /// Open the workbench in a browser, and watch the files
    #[cfg(feature = "browser")]
    Serve(super::serve::Serve),
    /// Look for mistakes, without running anything
    Check(Check),
    /// Work out the exact chance of each result
    Odds(Odds),
    /// Tell whether a grammar can give a text, by which choices, and how likely that is
    Parse(Parse),
    /// Print a table, another tool's file, a folder or a 2015 file as Invocat source with the same odds
    Convert {
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
    },
    /// Print a Markov chain trained on some texts, as Invocat source
    Train(Train),
    /// List the bundled grammars, or print, write or open one
    Example(Example),
    /// Serve an editor: the Language Server Protocol, on standard input and output
    #[cfg(feature = "lsp")]
    Lsp {
        /// Some editors pass this. There is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub(super) struct Example {
    /// The grammar, with or without its extension
    pub(super) name: Option<String>,
    /// Open it at the prompt
    #[arg(short, long, requires = "name")]
    pub(super) interactive: bool,
    /// Write it to FOLDER with the files that it needs, replacing nothing
    #[arg(short, long, value_name = "FOLDER", requires = "name", value_hint = ValueHint::DirPath)]
    pub(super) output: Option<PathBuf>,
    /// The prompt's seed
    #[arg(
        short,
        long,
        value_name = "VALUE",
        requires = "interactive",
        allow_hyphen_values = true
    )]
    pub(super) seed: Option<Seed>,
}

#[derive(Debug, Args)]
pub(super) struct Train {
    /// The texts; - is standard input
    #[arg(value_name = "TEXTFILE", required = true, value_hint = ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,
    /// How many words, or letters, the chain remembers
    #[arg(long, value_name = "N", default_value = "2", value_parser = super::train::order)]
    pub(super) order: NonZeroUsize,
    /// Take each line for a text of its own
    #[arg(long)]
    pub(super) lines: bool,
    /// Chain the letters of each line, to make names from a list of names
    #[arg(long)]
    pub(super) letters: bool,
}

#[derive(Debug, Args)]
pub(super) struct Check {
    /// Files and folders to check as one environment; - is standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,
    /// Print a line of JSON for each finding
    #[arg(long)]
    pub(super) json: bool,
    /// Exit with 1 on warnings as well as errors
    #[arg(long)]
    pub(super) strict: bool,
    /// First apply the mends that have only one reading, and show them
    #[arg(long)]
    pub(super) fix: bool,
}

#[derive(Debug, Args)]
#[command(mut_args(Eval::help(
    "The text or procedure to ask about [default: the files' own output]"
)))]
pub(super) struct Odds {
    /// Files that define the lists, rules or story; - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) eval: Eval,
    #[command(flatten)]
    pub(super) set: Set,
    /// How many of the likeliest results to list [default: 20]
    #[arg(long, value_name = "N")]
    pub(super) top: Option<NonZeroUsize>,
    /// For a story: play up to N goals in each telling [default: 1]
    #[arg(long, value_name = "N")]
    pub(super) auto: Option<u64>,
    /// For a story: how many tellings [default: 10,000, within the step limit]
    #[arg(short = 'n', long = "runs", value_name = "N")]
    pub(super) runs: Option<NonZeroU64>,
    /// The seed for samples, if exact figures would pass the step limit [default: a fixed one]
    #[arg(short, long, value_name = "VALUE", allow_hyphen_values = true)]
    pub(super) seed: Option<Seed>,
    /// Print one line of JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Debug, Args)]
#[command(mut_args(Eval::help(
    "The text or procedure to run backwards [default: the files' own output]"
)))]
pub(super) struct Parse {
    /// Files that define the lists or rules; - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) eval: Eval,
    #[command(flatten)]
    pub(super) set: Set,
    /// The result to look for
    #[arg(long = "text", value_name = "RESULT", allow_hyphen_values = true)]
    pub(super) result: String,
    /// Print one line of JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Debug, Args)]
#[command(mut_args(Eval::help(
    "Evaluate TEXT after the files, in place of their output (repeatable)"
)))]
pub(super) struct Run {
    /// Files and folders to run in one environment; - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) eval: Eval,
    #[command(flatten)]
    pub(super) set: Set,
    /// Make N independent runs, each with fresh pools and selections
    #[arg(short = 'n', long = "runs", value_name = "N")]
    pub(super) runs: Option<u64>,
    /// Any text; the same seed gives the same results
    #[arg(short, long, value_name = "VALUE", allow_hyphen_values = true)]
    pub(super) seed: Option<Seed>,
    /// Run the files, then open the prompt and watch them
    #[arg(short, long, conflicts_with_all = OUTPUT_FLAGS)]
    pub(super) interactive: bool,
    /// Open the prompt, resumed from FILE and saved to it after every change
    #[arg(long, value_name = "FILE", conflicts_with_all = OUTPUT_FLAGS)]
    pub(super) session: Option<PathBuf>,
    /// Skip repeated results
    #[arg(long)]
    pub(super) unique: bool,
    /// Print a line of JSON for each run or, at the prompt, for each line of input
    #[arg(long)]
    pub(super) json: bool,
    /// Print TEXT as a line between runs
    #[arg(
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "json"
    )]
    pub(super) separator: Option<String>,
    /// Write to FILE; its extension picks text, .svg, .mid, .wav or .html
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Draw all the drawings of a .svg file to one scale
    #[arg(long)]
    pub(super) same_scale: bool,
    /// Threads for -n; the output is the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) jobs: Option<NonZeroUsize>,
    /// Watch files by polling, for drives that report no changes
    #[arg(long)]
    pub(super) poll: bool,
    #[command(flatten)]
    pub(super) story: StoryFlags,
}

#[derive(Debug, Args)]
#[group(skip)]
pub(super) struct Eval {
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    pub(super) texts: Vec<String>,
}

impl Eval {
    /// Each command says in its own words what `-e` is for. `mut_arg` would move the flag to the end.
    fn help(help: &'static str) -> impl FnMut(Arg) -> Arg {
        move |flag| match flag.get_long() {
            Some("eval") => flag.help(help),
            _ => flag,
        }
    }
}

#[derive(Debug, Args)]
pub(super) struct Set {
    /// Give an input, or any other name, this plain text (repeatable)
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    settings: Vec<(Name, String)>,
}

fn setting(text: &str) -> Result<(Name, String), &'static str> {
    let (name, value) =
        Values::split(text).ok_or("write a name, `=` and a value, as in `level=7`")?;
    Ok((name, value.to_owned()))
}

impl Set {
    pub(super) fn values(&self) -> Values {
        Values(self.settings.iter().cloned().collect())
    }
}

const OUTPUT_FLAGS: [&str; 3] = ["runs", "unique", "output"];

#[derive(Debug, Args)]
#[command(next_help_heading = "Stories")]
pub(super) struct StoryFlags {
    /// Play this goal, by identifier or label (repeatable)
    #[arg(long, value_name = "GOAL")]
    pub(super) choose: Vec<String>,
    /// Play up to N goals at random
    #[arg(long, value_name = "N")]
    pub(super) auto: Option<u64>,
    /// Print the state and each attempt to standard error
    #[arg(long)]
    pub(super) trace: bool,
    /// Head each scene of a .html page with its goal
    #[arg(long)]
    pub(super) headings: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "For every command")]
pub(super) struct Common {
    /// Read Invocat files as 2015 or 2017 [default: detected]
    #[arg(long, global = true, value_name = "YEAR")]
    pub(super) dialect: Option<Dialect>,
    /// The encoding of files that are not in Unicode [default: guessed]
    #[arg(long, global = true, value_name = "NAME", value_parser = crate::source::encoding_named)]
    pub(super) encoding: Option<&'static encoding_rs::Encoding>,
    /// Take emphasis and links out of Markdown cells
    #[arg(long, global = true)]
    pub(super) plain: bool,
    /// Show no warnings or notes
    #[arg(short, long, global = true)]
    pub(super) quiet: bool,
    /// When to use colour; auto respects NO_COLOR and CLICOLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(super) color: ColorChoice,
    /// The most picks, dice, rewrites or attempts for one statement
    #[arg(long, global = true, value_name = "N", default_value_t = DEFAULT_MAX_STEPS, value_parser = clap::value_parser!(u64).range(1..))]
    pub(super) max_steps: u64,
}

#[cfg(test)]
mod tests {
    use clap::{Command, CommandFactory};

    use super::Arguments;

    fn eval_help(command: &Command) -> String {
        let mut flags = command.get_arguments();
        let eval = flags.find(|flag| flag.get_short() == Some('e')).unwrap();
        eval.get_help().unwrap().to_string()
    }

    #[test]
    fn each_command_has_its_own_help_for_eval() {
        let command = Arguments::command();
        assert!(eval_help(&command).starts_with("Evaluate TEXT"));
        assert!(eval_help(command.find_subcommand("odds").unwrap()).contains("ask about"));
        assert!(eval_help(command.find_subcommand("parse").unwrap()).contains("run backwards"));
    }
}
