//! The shape of `src`: few entries, in layers whose imports never go up, and none of the idioms that we avoid.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

use crate::common::files_under;

/// Lowest first. A module may use those of its own layer and of the layers before it.
const LAYERS: [&[&str]; 8] = [
    &["error", "limits", "progress", "sys", "bitmap"],
    &["variant"],
    &["codec"],
    &["container", "encoder", "inspect"],
    &["image_crate", "formats", "reduce", "firmware"],
    &["files"],
    &["mask"],
    &["lib", "cli", "gui"],
];
const MAX_ENTRIES: usize = 20;

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn layer_of(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// The code of a file without its comments, since a link in a comment is no import.
fn code_of(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// The module behind each name at the root of the crate.
fn root_names() -> HashMap<String, String> {
    let mut names = HashMap::new();
    let root = code_of(&src().join("lib.rs"));
    for export in root.split("pub use ").skip(1) {
        let path: Vec<_> = words(export.split(';').next().unwrap()).collect();
        for name in &path[1..] {
            names.insert(name.to_string(), path[0].to_owned());
        }
    }
    for module in LAYERS.concat() {
        names.insert(module.to_owned(), module.to_owned());
    }
    names
}

/// The first name of each path that starts with `root`, such as `a` and `c` in `crate::{a::b, c}`.
fn first_names<'a>(code: &'a str, root: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (start, _) in code.match_indices(root) {
        // The root may also be the end of a longer name, as in `image_crate::`.
        if code[..start].ends_with('_') {
            continue;
        }
        let path = &code[start + root.len()..];
        names.extend(words(path).next());
        if !path.starts_with('{') {
            continue;
        }
        let mut depth = 0;
        for (at, character) in path.char_indices() {
            match character {
                '{' => depth += 1,
                '}' if depth == 1 => break,
                '}' => depth -= 1,
                ',' if depth == 1 && !path[at + 1..].trim_start().starts_with('}') => {
                    names.extend(words(&path[at..]).next());
                }
                _ => {}
            }
        }
    }
    names
}

#[test]
fn the_names_of_a_nested_import_are_found() {
    let code = "use crate::{A, b::{c, D}, e::F,\n};\nlet x = crate::g::h(image_crate::i);";
    assert_eq!(first_names(code, "crate::"), ["A", "b", "e", "g"]);
}

#[test]
fn src_has_few_entries_and_each_has_a_layer() {
    let entries: Vec<_> = fs::read_dir(src()).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(entries.len() <= MAX_ENTRIES, "src has {} entries", entries.len());
    for entry in entries {
        assert!(layer_of(entry.file_stem().unwrap().to_str().unwrap()).is_some(), "{} has no layer", entry.display());
    }
}

#[test]
fn imports_never_go_up() {
    let root_names = root_names();
    let mut faults = Vec::new();
    for path in files_under(&src(), "rs") {
        let relative = path.strip_prefix(src()).unwrap().with_extension("");
        let module = relative.iter().next().unwrap().to_str().unwrap();
        // The programs are crates of their own, so the compiler keeps the library from using them.
        if layer_of(module) == Some(LAYERS.len() - 1) {
            continue;
        }
        let code = code_of(&path);
        let mut names = first_names(&code, "crate::");
        // A chain of `super` can reach the root too.
        let depth = relative.iter().count() - usize::from(relative.ends_with("mod"));
        let outside_tests = code.split("#[cfg(test)]").next().unwrap();
        names.extend(first_names(outside_tests, &"super::".repeat(depth)));
        for name in names {
            // A name that no module exports is one of the root's own functions.
            let used = root_names.get(name).map_or("lib", String::as_str);
            if layer_of(used) > layer_of(module) {
                faults.push(format!("{} uses {name} from {used}", relative.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Clippy has no lint for it.
#[test]
fn no_filter_stands_for_an_if() {
    let mut faults = files_under(&src(), "rs");
    faults.retain(|path| code_of(path).contains(".filter(|_|"));
    assert!(faults.is_empty(), "{faults:#?}");
}
