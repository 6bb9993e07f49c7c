//! The `invocat` command.

fn main() {}
