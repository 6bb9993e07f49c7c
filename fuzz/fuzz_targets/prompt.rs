#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| invocat::fuzzing::run("prompt", bytes));
