//! The `invocat` command.

fn main() -> std::process::ExitCode {
    invocat::command_line()
}
