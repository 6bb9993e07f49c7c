//! The public interface. All of it is promised, so it is thin.

use std::path::Path;
use std::sync::Arc;

use crate::chance::Seed;
use crate::grammar::syntax::Name;
use crate::grammar::{self, Plan, Runner, Values};
use crate::host::{Host, Overlay, RealHost};
use crate::project::{Loaded, Project};
use crate::session;
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Language, Source};
use crate::view::{Screen, Stream};

/// An Invocat grammar, ready to roll. It can be shared between threads.
#[derive(Debug)]
pub struct Grammar {
    source: Source,
    values: Values,
    grammar: grammar::Grammar,
    plan: Plan,
    limits: Limits,
    warnings: Vec<Diagnostic>,
}

impl Grammar {
    /// Reads Invocat source in either dialect. A `:load` in it reads from the working directory.
    ///
    /// # Errors
    /// If the source has errors: all of them, with any warnings.
    pub fn parse(source: &str) -> Result<Self, Vec<Diagnostic>> {
        Self::from_source(&Source::new("text", source))
    }

    /// Reads an Invocat file, a Tracery grammar or a file of tables, as its extension says.
    ///
    /// # Errors
    /// If the file cannot be read, or has errors: all of them, with any warnings.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Vec<Diagnostic>> {
        let path = path.as_ref();
        if Language::of(path) != Language::Invocat {
            return Err(vec![Diagnostic::error(
                "load",
                format!("`{}` holds no lists; load it in a session", path.display()),
            )]);
        }
        match RealHost.read(path) {
            Ok(source) => Self::from_source(&source),
            Err(error) => Err(vec![error.diagnostic(path.display())]),
        }
    }

    fn from_source(source: &Source) -> Result<Self, Vec<Diagnostic>> {
        Self::build(&RealHost, source, None, Values::default())
    }

    fn build(
        host: &dyn Host,
        source: &Source,
        text: Option<Source>,
        values: Values,
    ) -> Result<Self, Vec<Diagnostic>> {
        let project = Project::new(host, std::slice::from_ref(source))
            .with_texts(text.as_slice())
            .with_values(&values);
        let Loaded {
            compiled: grammar,
            diagnostics,
        } = project.load_lists();
        if diagnostics.has_errors() {
            return Err(diagnostics.into_vec());
        }
        Ok(Self {
            source: source.clone(),
            values,
            plan: Plan::new(&grammar),
            grammar,
            limits: Limits::default(),
            warnings: diagnostics.into_vec(),
        })
    }

    /// What looked doubtful when it was read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Gives an input, or any other name, some plain text: what `--set NAME=VALUE` does. If nothing
    /// uses the name, that is added to the warnings.
    ///
    /// # Errors
    /// If the name is an input that does not offer this value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Diagnostic> {
        let name = self.grammar.main_name(&Name::new(name));
        self.warnings.extend(self.grammar.unused_name(&name));
        self.grammar.set(&name, value)?;
        self.values.0.insert(name, value.to_owned());
        self.plan = Plan::new(&self.grammar);
        Ok(())
    }

    /// A grammar with the same lists and values, whose output is this text: what `-e TEXT` does.
    /// It compiles the lists again, so keep it if the text is to be rolled often.
    ///
    /// # Errors
    /// If the text has errors: all of them, with any warnings.
    pub fn with_text(&self, text: &str) -> Result<Self, Vec<Diagnostic>> {
        let mut as_read = Overlay::new(&RealHost);
        for source in self.grammar.sources() {
            as_read.insert(source.clone());
        }
        let text = Some(Source::new("-e", text));
        Self::build(&as_read, &self.source, text, self.values.clone())
    }

    /// One roll of a text: what `invocat FILE -e TEXT -s SEED` prints.
    ///
    /// # Errors
    /// Those of [`Self::with_text`] and [`Self::roll`].
    pub fn evaluate(&self, text: &str, seed: &str) -> Result<String, Vec<Diagnostic>> {
        let grammar = self.with_text(text)?;
        grammar.roll(seed).map_err(|error| vec![error])
    }

    /// The grammar's own output, its lines joined by `\n`: what `invocat FILE -s SEED` prints.
    ///
    /// # Errors
    /// If the run reaches a limit, or throws impossible dice.
    pub fn roll(&self, seed: &str) -> Result<String, Diagnostic> {
        self.rolls(seed).next().unwrap_or_else(|| Ok(String::new()))
    }

    /// Independent runs without end: what `invocat FILE -s SEED -n N` prints.
    pub fn rolls<'a>(
        &'a self,
        seed: &str,
    ) -> impl Iterator<Item = Result<String, Diagnostic>> + use<'a> {
        let seed = Seed::from(seed);
        let mut runner = Runner::new(&self.grammar.program, &self.plan, &self.limits);
        (0..=u64::MAX).map(move |run| {
            runner.engine.output.truncate(0);
            runner.run(seed.run(run))?;
            let lines = runner.engine.output.text_from(0);
            Ok(lines.strip_suffix('\n').unwrap_or(lines).to_owned())
        })
    }
}

/// The prompt without a terminal. It takes the same lines and commands, in all three languages.
///
/// Commands such as `:load` and `:export` read and write files, as they do at the prompt.
pub struct Session(session::Session);

impl Session {
    /// An empty session. Any text is a seed.
    pub fn new(seed: &str) -> Self {
        let host = Arc::new(RealHost);
        Self(session::Session::new(
            host,
            seed.into(),
            None,
            Limits::default(),
        ))
    }

    /// Takes a typed line, or several as if they were pasted.
    pub fn enter(&mut self, input: &str) -> Reply {
        Reply(self.0.enter(input))
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}

/// What a [`Session`] answers.
#[derive(Clone, Debug)]
pub struct Reply(session::Reply);

impl Reply {
    /// Results and what a command shows, as whole lines: what the prompt writes to standard output.
    pub fn output(&self) -> String {
        Screen::default().draw_all(&self.0, Some(Stream::Output))
    }

    /// Confirmations, hints and drawn diagnostics: what the prompt writes to standard error.
    pub fn remarks(&self) -> String {
        Screen::default().draw_all(&self.0, Some(Stream::Error))
    }

    /// The errors, warnings and notes, as data.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.diagnostics()
    }
}

/// Runs the `invocat` command with this process's arguments.
#[cfg(feature = "terminal")]
pub fn command_line() -> std::process::ExitCode {
    crate::cli::main()
}
