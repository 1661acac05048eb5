//! Keeps a panic in other people's code, such as a variant's, from taking other work with it.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static ISOLATED: Cell<bool> = const { Cell::new(false) };
    static MESSAGE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs `work`. A panic in it is not printed but returned, with its place in the source.
pub fn isolate<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let default = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !ISOLATED.get() {
                return default(info);
            }
            let place = info
                .location()
                .map(|place| format!(" at {place}"))
                .unwrap_or_default();
            MESSAGE.set(format!(
                "{}{place}",
                info.payload_as_str().unwrap_or("a panic")
            ));
        }));
    });
    let outer = ISOLATED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    ISOLATED.set(outer);
    // `resume_unwind` passes the hook by, with a message of its own.
    result.map_err(|payload| match MESSAGE.take() {
        message if message.is_empty() => payload.downcast::<String>().map_or(message, |own| *own),
        message => message,
    })
}
