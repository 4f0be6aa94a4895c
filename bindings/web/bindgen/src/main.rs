//! Writes the JavaScript side of a module, and takes the encoders out of it.
//!
//! Unlike an installed `wasm-bindgen`, this always has the version that the module was built with.

use std::{env, error::Error};

use wasm_bindgen_cli_support::Bindgen;

/// Trait methods that decoding never calls. The linker must keep them, since they share a vtable with `decode`.
const UNUSED_METHODS: &[&str] = &[
    "StripCoder>::encode",
    "StripCoder>::trace",
    "Codec>::encode",
    "Codec>::encoded_len",
    "Codec>::min_encoded_len",
    "Codec>::best_escape",
    "Codec>::visit_packets",
];

/// Where panics start. Each ends in a trap, and nothing prints its message.
const PANICS: &[&str] =
    &["::panicking::panic", "::unwrap_failed", "::expect_failed", "::slice_index_fail", "::len_mismatch_fail"];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [module, folder] = arguments.as_slice() else {
        return Err("usage: bindgen MODULE.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("codec").web(true)?.typescript(true).omit_default_module_path(true);
    let mut output = bindgen.generate_output()?;

    let functions = &mut output.wasm_mut().funcs;
    let unused = functions.iter_mut().filter(|function| function.name.as_deref().is_some_and(is_unused));
    for function in unused {
        // `wasm-opt` then drops all that only these called.
        let mut body = function.kind.unwrap_local_mut().builder_mut().func_body();
        body.instrs_mut().clear();
        body.unreachable();
    }
    Ok(output.emit(folder)?)
}

fn is_unused(name: &str) -> bool {
    let path = name.rsplit_once("::h").map_or(name, |(path, _hash)| path);
    let is_panic = path.starts_with("core") && PANICS.iter().any(|panic| path.contains(panic));
    is_panic || path.contains("rle_studio") && UNUSED_METHODS.iter().any(|method| path.ends_with(method))
}
