//! How errors and panics reach JavaScript.

use ecfft_lde::Error;
use ecfft_lde::r1cs::R1csError;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    type RangeError;

    #[wasm_bindgen(constructor)]
    fn new(message: &str) -> RangeError;

    /// A function of JavaScript's.
    #[wasm_bindgen(typescript_type = "(text: string) => boolean")]
    pub type Listener;

    #[wasm_bindgen(method)]
    fn call(listener: &Listener, this: &JsValue, text: &str) -> bool;
}

impl Listener {
    /// Whether the listener wants the work to go on.
    pub fn tell(&self, text: &str) -> bool {
        self.call(&JsValue::UNDEFINED, text)
    }
}

pub type Result<T> = std::result::Result<T, Failure>;

pub enum Failure {
    /// The input is at fault. It becomes an `Error`.
    Refused(String),
    /// It becomes a `RangeError`, as when JavaScript cannot allocate an array.
    OutOfMemory { bytes: u128 },
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Refused(message) => JsError::new(&message).into(),
            Failure::OutOfMemory { bytes } => {
                RangeError::new(&format!("no room for {} MiB", bytes.div_ceil(1 << 20))).into()
            }
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
            Error::DomainTooLarge { log_size, max_log_size } => Self::Refused(format!(
                "2^{log_size} points are past this curve's limit of 2^{max_log_size}; use a smaller \
                 size, your own points, or new Field(p, {{ logSize: {log_size} }})"
            )),
            other => Self::Refused(other.to_string()),
        }
    }
}

impl From<R1csError> for Failure {
    fn from(error: R1csError) -> Self {
        match error {
            R1csError::Core(error) => error.into(),
            other => Self::Refused(other.to_string()),
        }
    }
}

impl From<ecfft_lde_signatures::Error> for Failure {
    fn from(error: ecfft_lde_signatures::Error) -> Self {
        match *error.innermost() {
            ecfft_lde_signatures::Error::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
            _ => Self::Refused(error.to_string()),
        }
    }
}

thread_local! {
    static PANIC_LISTENER: std::cell::OnceCell<Listener> = const { std::cell::OnceCell::new() };
}

/// A panic and a failed allocation end in the same trap. Only a panic tells `listener` first.
#[wasm_bindgen(js_name = reportPanics)]
pub fn report_panics(listener: Listener) {
    PANIC_LISTENER.with(|cell| _ = cell.set(listener));
    std::panic::set_hook(Box::new(|panic| {
        PANIC_LISTENER.with(|cell| cell.get().map(|listener| listener.tell(&panic.to_string())));
    }));
}
