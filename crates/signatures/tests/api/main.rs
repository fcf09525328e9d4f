//! The public API, on files that other tools made. `data/make.py` says how.

mod golden;
mod keys;
mod signatures;

fn read(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn data(name: &str) -> Vec<u8> {
    read(&format!("tests/data/{name}"))
}

fn text(name: &str) -> String {
    String::from_utf8(data(name)).unwrap()
}

/// A file of the example `ring`, which OpenSSL 3 made. The second of each three keys signed.
fn openssl_file(name: &str) -> Vec<u8> {
    read(&format!("../../examples/ring/data/{name}"))
}
