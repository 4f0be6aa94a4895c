//! Finds out from the start of a CSV file how its cells are separated, and what each column holds.

use std::io::Read;

use csv::{ByteRecord, ReaderBuilder, Terminator};

use crate::mask::read::text_of;

const DELIMITERS: [u8; 4] = *b",;\t|";

// The names that competitions give to columns, in lower case and without punctuation. Earlier ones go first.
#[rustfmt::skip]
const RUNS: &[&str] = &[
    "encodedpixels", "rle", "rlemask", "maskrle", "encoding", "segmentation", "annotation", "predicted", "prediction",
    "expected", "pixels", "runs", "mask",
];
#[rustfmt::skip]
const IDS: &[&str] = &[
    "imageid", "imageidclassid", "imagelabel", "imgid", "image", "img", "imagename", "filename", "file", "id", "name",
];
const CLASSES: &[&str] = &["classid", "class", "categoryid", "category", "label", "celltype", "organ"];
const SCORES: &[&str] = &["score", "confidence"];
const WIDTHS: &[&str] = &["width", "imgwidth", "imagewidth"];
const HEIGHTS: &[&str] = &["height", "imgheight", "imageheight"];

/// How the rows and cells of a file are separated.
#[derive(Clone, Copy)]
pub struct Dialect {
    delimiter: u8,
    pub line_end: u8,
}

impl Dialect {
    pub fn reader<R: Read>(self, source: R) -> csv::Reader<R> {
        // With one fixed line end, the reader's line numbers are exact. A carriage return is trimmed with the cell.
        let terminator = Terminator::Any(self.line_end);
        ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(self.delimiter)
            .terminator(terminator)
            .from_reader(source)
    }
}

/// Which column holds what, from 0.
pub struct Columns {
    pub dialect: Dialect,
    /// How many rows come before the data: the header and any title.
    pub skipped_rows: usize,
    /// The header, or blanks for the first row's cells if there is none.
    pub names: Vec<String>,
    pub runs: usize,
    pub id: Option<usize>,
    pub class: Option<usize>,
    pub size: Option<(usize, usize)>,
    pub score: Option<usize>,
    /// The named columns that hold none of those.
    pub others: Vec<usize>,
}

impl Columns {
    /// The reading of `start` that has runs and the most columns.
    pub fn find(start: &[u8]) -> Option<Self> {
        let line_end = if start.contains(&b'\n') { b'\n' } else { b'\r' };
        let readings = DELIMITERS.iter().rev().filter_map(|&delimiter| {
            let dialect = Dialect { delimiter, line_end };
            let rows: Vec<_> = dialect.reader(start).byte_records().flatten().map(|row| cells(&row)).collect();
            Self::by_name(dialect, &rows).or_else(|| Self::by_content(dialect, &rows))
        });
        readings.max_by_key(|columns| columns.names.len())
    }

    fn by_name(dialect: Dialect, rows: &[Vec<String>]) -> Option<Self> {
        let data_start = rows.iter().position(|row| row.iter().any(|cell| super::has_runs(cell)));
        let headers = rows[..data_start.unwrap_or(rows.len())].iter().enumerate();
        let named = headers.filter_map(|(index, row)| Some((index, named(row, RUNS)?)));
        // A title has fewer cells than the header.
        let (header, runs) =
            named.rev().max_by_key(|&(index, _)| rows[index].iter().filter(|it| !it.is_empty()).count())?;
        // A name such as `mask` may head a column of file names.
        let is_elsewhere = |row: &Vec<String>| {
            row.get(runs).is_some_and(|cell| cell.contains(char::is_alphabetic) && !super::is_no_mask(cell))
        };
        let is_misnamed = data_start.is_some_and(|index| is_elsewhere(&rows[index]));
        let is_lone_word = rows[header].len() == 1 && data_start.is_none();
        (!is_misnamed && !is_lone_word).then(|| Self::new(dialect, header + 1, rows[header].clone(), runs))
    }

    fn by_content(dialect: Dialect, rows: &[Vec<String>]) -> Option<Self> {
        let first = rows.iter().position(|row| row.len() > 1 && row.iter().any(|cell| super::has_runs(cell)))?;
        let mut candidates = (0..rows[first].len()).filter(|&column| super::has_runs(&rows[first][column]));
        let (Some(runs), None) = (candidates.next(), candidates.next()) else { return None };
        // Damaged runs must not pass for a header.
        let is_name = |cell: &String| cell.starts_with(char::is_alphabetic) && !super::is_no_mask(cell);
        let is_header = |row: &Vec<String>| row.get(runs).is_some_and(is_name);
        Some(match rows[..first].iter().rposition(is_header) {
            Some(header) => Self::new(dialect, header + 1, rows[header].clone(), runs),
            None => Self::new(dialect, 0, vec![String::new(); rows[first].len()], runs),
        })
    }

    fn new(dialect: Dialect, skipped_rows: usize, names: Vec<String>, runs: usize) -> Self {
        let class = named(&names, CLASSES).filter(|&class| class != runs);
        let size = named(&names, WIDTHS).zip(named(&names, HEIGHTS));
        let is_free = |&column: &usize| {
            column != runs && Some(column) != class && size.is_none_or(|size| column != size.0 && column != size.1)
        };
        // pandas writes its row numbers under a blank, and reads that back as `Unnamed: 0`.
        let is_unnamed = |&column: &usize| names[column].is_empty() || names[column].starts_with("Unnamed:");
        let id = named(&names, IDS).filter(is_free).or_else(|| (0..names.len()).filter(is_free).min_by_key(is_unnamed));
        let is_other = |column: &usize| is_free(column) && Some(*column) != id && !is_unnamed(column);
        let score = named(&names, SCORES).filter(is_other);
        let others = (0..names.len()).filter(|column| is_other(column) && Some(*column) != score).collect();
        Self { dialect, skipped_rows, names, runs, id, class, size, score, others }
    }
}

/// The cells of a row, without the space around them.
pub fn cells(row: &ByteRecord) -> Vec<String> {
    let cell = |bytes: &[u8]| {
        let text = text_of(bytes);
        let trimmed = text.trim_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
        // After a space, the reader takes quotes for text.
        match trimmed.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
            Some(quoted) if text.starts_with(' ') => quoted.to_owned(),
            _ => trimmed.to_owned(),
        }
    };
    row.iter().map(cell).collect()
}

fn named(header: &[String], names: &[&str]) -> Option<usize> {
    let plain = |cell: &String| cell.to_lowercase().replace(|it: char| it.is_whitespace() || "_-.".contains(it), "");
    let header: Vec<_> = header.iter().map(plain).collect();
    names.iter().find_map(|name| header.iter().position(|cell| cell == name))
}
