//! Any bytes as a table with the columns K, T and L.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pidcert::fuzzing::read_table(bytes));
