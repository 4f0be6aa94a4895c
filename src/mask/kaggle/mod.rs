//! Kaggle's CSV: for each run of the foreground, its start from 1 and its length.

mod columns;
mod guard;
mod write;

use std::io::Read;

pub(super) use columns::Columns;
use csv::{ByteRecord, Position};
use guard::{class_needs_guard, guarded, id_needs_guard};
pub(super) use write::write;

use super::{
    Format, LossKind, Place,
    details::Details,
    read::{Collector, fields},
    shape::Shape,
};
use crate::{Error, Result};

/// What competitions, pandas, R and spreadsheets write where there is no mask.
const NO_MASK: &[&str] = &["", "-1", "-1.0", "-", "[]", "nan", "na", "n/a", "#n/a", "null", "none"];

pub(super) fn read(source: impl Read, columns: &Columns, into: &mut Collector) -> Result<()> {
    into.found(Format::Kaggle);
    let line_end = [columns.dialect.line_end];
    let mut reader = columns.dialect.reader(source.chain(&line_end[..]));
    let mut record = ByteRecord::new();
    while reader.read_byte_record(&mut record).map_err(|error| Error::malformed(Format::Kaggle.title(), error))? {
        let end = reader.position();
        let cells = columns::cells(&record);
        if end.record() <= columns.skipped_rows as u64 || is_filler(&cells, columns) {
            continue;
        }
        let place = Place::Row(if line_end == *b"\n" { first_line(&record, end) } else { end.record() });
        if str::from_utf8(record.as_slice()).is_err() {
            into.note("the text is not UTF-8, and was read as Windows-1252");
        }
        read_row(&cells, columns, place, into).or_else(|error| into.refuse(place, error))?;
    }
    Ok(())
}

/// A blank row, the repeated header of files that were joined, or the fence around pasted Markdown.
fn is_filler(cells: &[String], columns: &Columns) -> bool {
    cells.iter().all(String::is_empty) || cells == columns.names || cells == ["```"]
}

/// The reader puts the start of a record before any blank lines, so the line is counted back from its end.
fn first_line(record: &ByteRecord, end: &Position) -> u64 {
    let inner_lines = record.as_slice().iter().filter(|&&byte| byte == b'\n').count() as u64;
    (end.line() - 1 - inner_lines).max(record.position().map_or(1, Position::line))
}

fn read_row(cells: &[String], columns: &Columns, place: Place, into: &mut Collector) -> Result<()> {
    let cell = |column: usize| cells.get(column).map_or("", String::as_str);
    if cells.iter().skip(columns.names.len()).any(|cell| !cell.is_empty()) {
        return Err(Error::invalid(format!("it has {} cells, and the header {}", cells.len(), columns.names.len())));
    }
    let picture = match columns.id.map(cell) {
        None => into.new_picture("", None),
        Some("") => return Err(Error::invalid("the image's id is missing")),
        Some(id) if id.contains(['\n', '\r']) => return Err(Error::invalid("a quote is not closed on its line")),
        Some(id) => into.picture(guarded(id, id_needs_guard).unwrap_or(id)),
    };
    if let Some((width, height)) = columns.size {
        into.set_size(picture, fields::size_of_text(cell(width), cell(height))?)?;
    }
    if cells.len() <= columns.runs {
        into.note("some rows end before their runs, and count as having no mask");
    }
    let others = columns.others.iter().filter(|&&column| !cell(column).is_empty());
    if is_no_mask(cell(columns.runs)) {
        into.losses.add(LossKind::PictureFields, others.count());
        return Ok(());
    }
    let class = columns.class.map(cell).filter(|class| !class.is_empty()).map(class_of);
    let score = columns.score.and_then(|column| fields::real(&cell(column).into()));
    let mut details = Details { score, ..Details::default() };
    // A score that is no number, such as `high`, is an attribute like any other.
    let worded_score = columns.score.iter().filter(|&&column| score.is_none() && !is_no_mask(cell(column)));
    for &column in others.chain(worded_score) {
        details.attributes.insert(columns.names[column].clone(), cell(column).into());
    }
    into.add(picture, place, class, shape_of(cell(columns.runs))?, &details)
}

/// pandas writes the class 3 as `3.0` in a column that has blanks.
fn class_of(cell: &str) -> &str {
    let whole = cell.strip_suffix(".0").filter(|digits| digits.parse::<i64>().is_ok());
    guarded(cell, class_needs_guard).or(whole).unwrap_or(cell)
}

pub(super) fn is_no_mask(cell: &str) -> bool {
    NO_MASK.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell is two or more whole numbers.
pub(super) fn has_runs(cell: &str) -> bool {
    words(cell).nth(1).is_some() && words(cell).all(|word| fields::whole_number(word).is_ok())
}

/// Commas separate only in a list, since elsewhere they may group digits.
fn words(cell: &str) -> impl Iterator<Item = &str> {
    let list = cell.strip_prefix('[').map(|list| list.strip_suffix(']').unwrap_or(list));
    let separates = move |it: char| it.is_whitespace() || (it == ',' && list.is_some());
    list.unwrap_or(cell).split(separates).filter(|word| !word.is_empty())
}

pub(super) fn shape_of(cell: &str) -> Result<Shape> {
    let mut numbers = words(cell).map(fields::whole_number).collect::<Result<Vec<_>>>()?;
    let (pairs, []) = numbers.as_chunks_mut() else {
        return Err(Error::invalid("the last run has a start, but no length"));
    };
    let mut first_free = 1;
    for [start, len] in pairs {
        let gap = start.checked_sub(first_free).ok_or_else(|| match *start {
            0 => Error::invalid("a run starts at 0, but pixels count from 1"),
            start => Error::invalid(format!("a run starts at {start}, but the one before ends at {}", first_free - 1)),
        })?;
        first_free = start.saturating_add(*len);
        *start = gap;
    }
    Shape::open_counts(&numbers)
}
