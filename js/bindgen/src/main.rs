//! `ecfft-lde-bindgen MODULE DIRECTORY NAME` does what `wasm-bindgen --target web` does.
//!
//! It builds far sooner than that program, which also holds a test runner and a web server, and the
//! lock file keeps it at the version that the modules need.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, directory, name] = &arguments[..] else {
        return Err("usage: ecfft-lde-bindgen MODULE DIRECTORY NAME".into());
    };
    Bindgen::new()
        .input_path(module)
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        // `lib/runtime.js` replaces the instance after a trap.
        .reset_state_function(true)
        .generate(directory)?;
    Ok(())
}
