//! Keys, signatures and digests in the forms that people hold them. [The crate's
//! page](crate#forms) lists the forms.
//!
//! Each function takes a whole file, binary or text, and finds the form by itself. A text may be in
//! UTF-8, UTF-16 or a code page, with any line ends.

mod batch;
mod columns;
mod cose;
mod der_key;
mod digest;
mod jwk;
mod key_list;
mod line;
mod listing;
mod one_key;
mod openssh;
mod pem;
mod records;
mod signature;
mod text;

pub use self::batch::batch;
pub use self::digest::digest;
pub use self::key_list::{key, keys};
pub use self::listing::Listing;
pub use self::signature::signature;
