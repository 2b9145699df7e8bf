#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| skeletal_checks::fuzzing::file(text));
