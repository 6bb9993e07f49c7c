#![no_main]

libfuzzer_sys::fuzz_target!(
    // The reader catches its library's panics, and the fuzzer's own hook would stop at them.
    init: drop(std::panic::take_hook()),
    |bytes: &[u8]| invocat::fuzzing::run("workbook", bytes)
);
