//! Any bytes as a certificate.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = pidcert::verify(bytes);
});
