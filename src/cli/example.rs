//! `invocat example`: lists the bundled grammars, and prints, writes or opens one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::request::Prompt;
use super::{Failure, Settings, arguments, interactive, print};
use crate::examples::{self, EXAMPLES, Example};
use crate::host::RealHost;
use crate::repl::Console;
use crate::session::reply::{self, Entry, HelpPart, Reply};
use crate::source::Diagnostic;
use crate::source::wording::io_cause;

pub(super) fn run(arguments: arguments::Example, settings: &Settings) -> Result<(), Failure> {
    let Some(name) = &arguments.name else {
        return list(settings.console);
    };
    let example = examples::find(name).map_err(Failure::Call)?;
    if let Some(folder) = &arguments.output {
        write(example, folder, settings.console)?;
    }
    match (&arguments.output, arguments.interactive) {
        (None, false) => print(example.text.as_bytes()),
        (Some(_), false) => Ok(()),
        (Some(folder), true) => {
            let prompt = Prompt::on_file(folder.join(example.file), arguments.seed);
            interactive::run(&prompt, Arc::new(RealHost), settings)
        }
        (None, true) => {
            let prompt = Prompt::on_file(example.path(), arguments.seed);
            interactive::run(&prompt, examples::host(), settings)
        }
    }
}

fn list(console: Console) -> Result<(), Failure> {
    let examples = EXAMPLES.iter().map(|example| reply::Example {
        text: example.file,
        remark: example.about,
    });
    let mut reply = Reply::default();
    reply.push(Entry::Help(vec![HelpPart::Examples(examples.collect())]));
    reply.remark("to try one: invocat example tavern -i");
    reply.remark("to get a copy that you can edit: invocat example tavern -o FOLDER");
    Ok(console.print(&reply)?)
}

/// Writes nothing if a file of another's is in the way.
fn write(example: &Example, folder: &Path, console: Console) -> Result<(), Failure> {
    let mut reply = Reply::default();
    let mut absent = Vec::new();
    for example in example.with_needed() {
        let path = folder.join(example.file);
        if path.symlink_metadata().is_err() {
            absent.push((path, example.text));
        } else if path.is_file() && fs::read(&path).is_ok_and(|old| old == example.text.as_bytes())
        {
            reply.remark(format!("{} is there already", path.display()));
        } else {
            let message = format!(
                "`{}` exists already, so nothing has been written",
                path.display()
            );
            let error = Diagnostic::error("file", message);
            return Err(Failure::Call(error.hint("give `-o` another folder")));
        }
    }
    fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
    for (path, text) in absent {
        File::create_new(&path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .map_err(|error| unwritable(&path, &error))?;
        reply.remark(format!("wrote {}", path.display()));
    }
    Ok(console.print(&reply)?)
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    let message = format!("cannot write `{}`: {}", path.display(), io_cause(error));
    Failure::Call(Diagnostic::error("file", message))
}
