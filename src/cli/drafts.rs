//! The files that are being written, which an interrupt must not leave behind.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

static DRAFTS: LazyLock<Mutex<HashSet<PathBuf>>> = LazyLock::new(|| {
    #[cfg(unix)]
    remove_them_on_a_signal();
    Mutex::default()
});

/// While this is held, a signal waits.
pub(super) fn lock() -> MutexGuard<'static, HashSet<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn remove_them_on_a_signal() {
    use signal_hook::consts::{SIGINT, SIGTERM};

    // Where signals cannot be caught, files are still written whole or not at all.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        let drafts = lock();
        for draft in drafts.iter() {
            let _ = std::fs::remove_file(draft);
        }
        // Dying of the signal tells a shell's loop to stop too.
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    });
}
