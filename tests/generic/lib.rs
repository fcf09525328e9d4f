//! Empty. This package's other targets lie outside its directory, and `cargo package`, which visits
//! every default member, refuses a package that is left with no target.
