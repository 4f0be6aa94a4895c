//! Paths as people type them, and as terminals and file managers copy them.

use std::path::{self, Path, PathBuf};

/// Parses a path that may be quoted or escaped as for a shell, start with `~`, or be a `file:` URL.
pub fn parse(text: &str) -> PathBuf {
    let text = text.trim_start();
    let plain = match shell_words(text).as_deref() {
        Some([word]) => word.clone(),
        _ => without_quotes(text.trim_end()).to_owned(),
    };
    if let Some(url) = plain.strip_prefix("file://") {
        let path = percent_decode(url.strip_prefix("localhost").unwrap_or(url));
        return if cfg!(windows) { path.trim_start_matches('/').into() } else { path.into() };
    }
    match (plain.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with('/')), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest.trim_start_matches('/')),
        _ => plain.into(),
    }
}

/// Parses the text of a field that started with `prefilled` in it. An absolute path after that, or after its
/// folder, stands alone.
pub fn parse_after(prefilled: &str, text: &str) -> PathBuf {
    let folder = &prefilled[..prefilled.rfind(path::is_separator).map_or(0, |at| at + 1)];
    // The field is taken at its word if it can be: a name may well hold a quote or a backslash.
    let literal = Path::new(text);
    let after_all = text.strip_prefix(prefilled).map(parse).filter(|path| path.is_absolute());
    match (after_all, text.strip_prefix(folder)) {
        (Some(absolute), _) => absolute,
        (None, Some(name)) if !name.starts_with(path::is_separator) && literal.exists() => literal.to_owned(),
        (None, Some(name)) => Path::new(folder).join(parse(name)),
        (None, None) if literal.exists() => literal.to_owned(),
        (None, None) => parse(text),
    }
}

/// File managers copy files as lines of text, and terminals as quoted words.
pub fn parse_list(text: &str) -> Vec<PathBuf> {
    let paths_in = |line: &str| match shell_words(line.trim_start()) {
        _ if Path::new(line).exists() => vec![line.into()],
        Some(words) if words.len() > 1 => words.iter().map(PathBuf::from).collect(),
        _ => vec![parse(line)],
    };
    let paths: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).flat_map(paths_in).collect();
    // Other text is one invalid path, not a batch of them.
    let count = if paths.iter().all(|path| path.is_absolute()) { paths.len() } else { 1 };
    paths.into_iter().take(count).collect()
}

/// `None` unless the text is written for a shell. An apostrophe within a name is no quote, and on Windows a
/// backslash is no escape.
fn shell_words(text: &str) -> Option<Vec<String>> {
    let is_for_shell = !cfg!(windows) && (text.starts_with(['\'', '"']) || text.contains('\\'));
    if is_for_shell { shlex::split(text) } else { None }
}

fn without_quotes(text: &str) -> &str {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

fn percent_decode(url: &str) -> String {
    let mut pieces = url.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.split_at_checked(2).map(|(digits, rest)| (u8::from_str_radix(digits, 16), rest)) {
            Some((Ok(byte), rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            _ => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn pasted_text_is_parsed_into_paths() {
        let paths = parse_list("file:///a%20b/%E5%9B%BE%.png\r\n\n \"/c d.png\" \n'/e f' /g\\ h");
        assert_eq!(paths, ["/a b/图%.png", "/c d.png", "/e f", "/g h"].map(PathBuf::from));
        assert_eq!(parse_list("Dear reader,\nhello"), [PathBuf::from("Dear reader,")]);
    }

    #[test]
    fn a_field_gives_the_path_that_was_meant() {
        for (text, meant) in [
            ("/in/a.rle", "/in/a.rle"),
            ("/in/b c.rle ", "/in/b c.rle"),
            ("/in//out/b.rle", "/out/b.rle"),
            ("/in/a.rle/out/b.rle", "/out/b.rle"),
            ("/in/'/out/b c.rle' ", "/out/b c.rle"),
            ("/in/'b c.rle'", "/in/b c.rle"),
            ("/in/file:///out/b%20c.rle", "/out/b c.rle"),
            (r"/out/b\ \(1\).rle", "/out/b (1).rle"),
            (r"'/out/it'\''s.rle'", "/out/it's.rle"),
            ("/in/Bo's and Al's.rle", "/in/Bo's and Al's.rle"),
            ("/in/#1 $HOME.rle", "/in/#1 $HOME.rle"),
        ] {
            assert_eq!(parse_after("/in/a.rle", text), Path::new(meant), "{text}");
        }
        assert_eq!(parse_after("/in/", "/in/~/b.png"), std::env::home_dir().unwrap().join("b.png"));
    }
}
