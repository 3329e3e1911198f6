//! Any bytes as a spec: parsed and built, not solved.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pidcert::fuzzing::build_spec(bytes));
