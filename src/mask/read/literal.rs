//! What Python prints, and so what people paste from notebooks.

use std::{borrow::Cow, iter};

/// The content of `"..."`, `'...'` or `b'...'`, with its doubled backslashes made single. Other text stays as it is.
pub fn unquoted(text: &str) -> Cow<'_, str> {
    let literal = text.strip_prefix('b').unwrap_or(text);
    let content = ['\'', '"'].iter().find_map(|&quote| literal.strip_prefix(quote)?.strip_suffix(quote));
    content.map_or(text.into(), |content| content.replace(r"\\", r"\").into())
}

/// Whether a text starts as a dict does, or a list of them, with a key in single quotes.
pub fn is_dict(text: &str) -> bool {
    text.starts_with(['{', '['])
        && text.trim_start_matches(|it: char| it.is_whitespace() || "[{".contains(it)).starts_with('\'')
}

/// Rewrites dicts, lists, tuples, strings and bytes as JSON. What it does not know, it leaves for the parser to refuse.
pub fn to_json(text: &str) -> String {
    let mut json = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\'' | '"' => copy_string(&mut characters, character, &mut json),
            '(' => json.push('['),
            ')' => json.push(']'),
            first if first.is_ascii_alphabetic() => {
                let rest = iter::from_fn(|| characters.next_if(char::is_ascii_alphabetic));
                let word: String = iter::once(first).chain(rest).collect();
                json += match word.as_str() {
                    "True" => "true",
                    "False" => "false",
                    "None" => "null",
                    "b" => "",
                    other => other,
                };
            }
            other => json.push(other),
        }
    }
    json
}

fn copy_string(characters: &mut impl Iterator<Item = char>, quote: char, json: &mut String) {
    json.push('"');
    while let Some(character) = characters.next() {
        match character {
            _ if character == quote => return json.push('"'),
            '"' => json.push_str("\\\""),
            '\\' => match characters.next() {
                Some('\'') => json.push('\''),
                escaped => json.extend(iter::once('\\').chain(escaped)),
            },
            other => json.push(other),
        }
    }
}
