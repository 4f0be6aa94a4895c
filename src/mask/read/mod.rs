//! Tells the format of a text by its content, and hands it to that format's reader.

mod collector;
pub(super) mod fields;
mod json;
pub(super) mod literal;
mod open;
mod source;
mod zip;

use std::io::{BufReader, Read};

pub(super) use collector::Collector;
use source::Source;
pub(super) use source::text_of;

use super::{Format, MaskFile, Order, coco::string, cvat, details::Details, kaggle, label_studio, shape::Shape};
use crate::{Error, Limits, Progress, Result};

/// Keys that show early in the JSON of one of the formats.
#[rustfmt::skip]
const JSON_KEYS: &[&str] = &[
    "counts", "segmentation", "annotations", "images", "categories", "rle", "brushlabels", "predictions", "shapes",
    "points",
];

enum Syntax {
    Json,
    PythonDict,
    Xml,
    Csv(kaggle::Columns),
    /// COCO's compressed counts alone.
    CompressedCounts,
    /// One cell of Kaggle's runs.
    Runs,
    /// Numbers and commas, without brackets.
    Numbers,
}

/// Whether a file or a pasted string looks like masks. It looks at the first 256 KiB only, so those are enough.
///
/// ```
/// use rle_studio::mask::recognizes;
///
/// assert!(recognizes(b"{'size': [3, 4], 'counts': b'341M10'}"));
/// assert!(recognizes(b"4 4 9 1 12 1"));
/// assert!(!recognizes(b"/home/me/mask.png"));
/// ```
pub fn recognizes(mut bytes: &[u8]) -> bool {
    if zip::is_export(bytes) {
        return true;
    }
    let progress = Progress::new();
    let Ok(source) = Source::new(&mut bytes, Limits::default(), &progress) else { return false };
    let text = String::from_utf8_lossy(source.start().0);
    let has_key = |key: &&str| text.contains(&format!("\"{key}\"")) || text.contains(&format!("'{key}'"));
    let is_list = || text.contains(',') && text.chars().all(|it| it.is_whitespace() || "0123456789[],.-".contains(it));
    match syntax_of(&source) {
        Some(Syntax::Json | Syntax::PythonDict) => JSON_KEYS.iter().any(has_key) || is_list(),
        syntax => syntax.is_some(),
    }
}

fn read_text(input: &mut dyn Read, mut into: Collector, progress: &Progress) -> Result<(MaskFile, Vec<Error>)> {
    let mut source = Source::new(input, into.limits, progress)?;
    let result = read_as(syntax_of(&source).ok_or_else(no_masks)?, &mut source, &mut into);
    source.failure.map_or(result, Err)?;
    into.finish()
}

fn no_masks() -> Error {
    Error::invalid("no masks of COCO, Kaggle, Label Studio or CVAT were found in it")
}

fn syntax_of(source: &Source<'_>) -> Option<Syntax> {
    let (start, is_whole) = source.start();
    if start.contains(&0) {
        return None;
    }
    let text = String::from_utf8_lossy(start);
    let text = text.trim();
    let bare = literal::unquoted(text);
    let is_number = |word: &str| fields::whole_number(word).is_ok();
    // Compressed counts may start with `<` or `[`, so they go first.
    Some(if string::is_counts(&bare, is_whole) {
        Syntax::CompressedCounts
    } else if literal::is_dict(text) {
        Syntax::PythonDict
    } else if text.starts_with(['{', '[']) {
        Syntax::Json
    } else if text.starts_with('<') {
        (text.contains("<annotations") || text.contains(" rle=")).then_some(Syntax::Xml)?
    } else if kaggle::has_runs(&bare) {
        Syntax::Runs
    } else if bare.contains(',') && bare.trim_end_matches(',').split(',').all(is_number) {
        Syntax::Numbers
    } else {
        Syntax::Csv(kaggle::Columns::find(start)?)
    })
}

fn read_as(syntax: Syntax, source: &mut Source<'_>, into: &mut Collector) -> Result<()> {
    let mut whole_text = || {
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes).map(|_| literal::unquoted(text_of(&bytes).trim()).into_owned())
    };
    match syntax {
        Syntax::Json => json::read(BufReader::new(source), into),
        Syntax::Xml => cvat::read_xml(BufReader::new(source), into),
        Syntax::Csv(columns) => kaggle::read(source, &columns, into),
        Syntax::PythonDict => json::read(literal::to_json(&whole_text()?).as_bytes(), into),
        Syntax::CompressedCounts => add_bare(Format::Coco, into, |_| Shape::compressed(&whole_text()?)),
        Syntax::Runs => add_bare(Format::Kaggle, into, |_| kaggle::shape_of(&whole_text()?)),
        Syntax::Numbers => {
            let text = whole_text()?;
            let numbers = text.trim_end_matches(',').split(',').map(fields::whole_number);
            read_numbers(&numbers.collect::<Result<Vec<_>>>()?, into)
        }
    }
}

/// A brush has a header, and CVAT's points fill the box that they end with. Any other list is COCO's counts.
fn read_numbers(numbers: &[u64], into: &mut Collector) -> Result<()> {
    if label_studio::is_stream(numbers) {
        add_bare(Format::LabelStudio, into, |into| label_studio::shape_of(numbers, into))
    } else if let Ok(shape) = cvat::shape_of_points(numbers) {
        add_bare(Format::Cvat, into, |_| Ok(shape))
    } else {
        add_bare(Format::Coco, into, |_| Shape::counts(Order::Column, numbers))
    }
}

/// Takes in a mask that comes with no name, size or class.
fn add_bare(format: Format, into: &mut Collector, shape: impl FnOnce(&mut Collector) -> Result<Shape>) -> Result<()> {
    into.found(format);
    let place = into.next_place();
    let picture = into.unnamed_picture(None);
    let added = shape(into).and_then(|shape| into.add(picture, place, None, shape, &Details::default()));
    added.or_else(|error| into.refuse(place, error))
}
