//! The rows of a batch: finding them, their order and their totals.

use std::{collections::HashSet, path::PathBuf};

use rle_studio::files::{Batch, Format, Settings};

use super::{BatchRow, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BatchColumn {
    File,
    Before,
    After,
    Saving,
    Recipe,
    Status,
}

#[derive(Default)]
pub struct Totals {
    pub waiting: u64,
    pub done: u64,
    /// Of those that are done, how many lost image content.
    pub incomplete: u64,
    /// Of those that are done, how many a reduction changed.
    pub lossy: u64,
    pub skipped: u64,
    pub failed: u64,
    /// Whether the output of any lossy file is, or would be, larger than it.
    pub has_grown_lossy_source: bool,
    /// Bytes of the files that are done.
    pub before: u64,
    pub after: u64,
}

impl Totals {
    fn add(&mut self, row: &BatchRow) {
        self.has_grown_lossy_source |= row.finished().is_some_and(|finished| finished.report.has_grown_lossy_source);
        match &row.status {
            Status::Waiting | Status::Working => self.waiting += 1,
            Status::NoSmaller(_) | Status::Skipped(_) => self.skipped += 1,
            Status::Failed(_) => self.failed += 1,
            Status::Done(finished) => {
                self.done += 1;
                self.incomplete += u64::from(finished.is_incomplete());
                self.lossy += u64::from(finished.is_lossy());
                self.before += finished.report.source_bytes;
                self.after += finished.report.summary.bytes;
            }
        }
    }
}

/// What a search of files and folders found.
pub(super) struct Found {
    pub decodes: bool,
    rows: Vec<BatchRow>,
    other_files: usize,
}

impl Found {
    pub fn search(paths: &[PathBuf], decodes: bool) -> Self {
        let batch = if decodes { Batch::decoding } else { Batch::new };
        let plan = batch(Settings::new(Format::Rle)).with_recursion(true).plan(paths);
        Self { decodes, rows: plan.jobs().iter().map(BatchRow::new).collect(), other_files: plan.skipped().len() }
    }

    /// Whether any file looks like an input for the job that was searched for.
    pub fn suits_job(&self) -> bool {
        self.rows.iter().any(|row| (Format::compressed_for(row.job.input()) == Some(Format::Rle)) == self.decodes)
    }
}

#[derive(Default)]
pub struct List {
    /// In the order in which they were added, and are run.
    pub rows: Vec<BatchRow>,
    /// The indices of the rows as they are shown.
    pub order: Vec<usize>,
    /// The column that orders them, and whether in reverse.
    pub sorting: Option<(BatchColumn, bool)>,
    pub totals: Totals,
    /// How many files in the folders are no inputs.
    pub other_files: usize,
    /// How many of the batch's paths have been searched.
    pub(super) searched_paths: usize,
}

impl List {
    /// A file that is listed already stays as it is.
    pub(super) fn extend(&mut self, mut found: Found) {
        if !self.rows.is_empty() {
            let listed: HashSet<_> = self.rows.iter().map(|row| row.job.input().as_os_str()).collect();
            found.rows.retain(|row| !listed.contains(row.job.input().as_os_str()));
        }
        if self.rows.is_empty() || !found.rows.is_empty() {
            self.other_files += found.other_files;
        }
        self.rows.append(&mut found.rows);
        self.recount();
        self.sort();
    }

    pub(super) fn remove(&mut self, index: usize) {
        self.rows.remove(index);
        self.order.retain(|&other| other != index);
        for other in &mut self.order {
            if *other > index {
                *other -= 1;
            }
        }
        self.recount();
    }

    pub(super) fn recount(&mut self) {
        self.totals = Totals::default();
        for row in &self.rows {
            self.totals.add(row);
        }
    }

    /// A second time it sorts in reverse, and a third time it goes back to the order of adding.
    pub fn sort_by(&mut self, column: BatchColumn) {
        self.sorting = match self.sorting {
            Some((sorted, is_reversed)) if sorted == column => (!is_reversed).then_some((column, true)),
            _ => Some((column, false)),
        };
        self.sort();
    }

    pub(super) fn sort(&mut self) {
        self.order = (0..self.rows.len()).collect();
        let Some((column, is_reversed)) = self.sorting else { return };
        let rows = &self.rows;
        self.order.sort_by_cached_key(|&index| sort_key(&rows[index], column).ok_or(()));
        // Rows with an empty cell stay last either way.
        let filled = self.order.partition_point(|&index| sort_key(&rows[index], column).is_some());
        if is_reversed {
            self.order[..filled].reverse();
        }
    }
}

/// A number or a text. `None` for an empty cell.
fn sort_key(row: &BatchRow, column: BatchColumn) -> Option<(u64, String)> {
    let number = match column {
        BatchColumn::File => return Some((0, row.name.to_lowercase())),
        BatchColumn::Recipe => return Some((0, row.finished()?.coding())),
        BatchColumn::Before => row.input_bytes()?,
        BatchColumn::After => row.finished()?.report.summary.bytes,
        BatchColumn::Saving => {
            let report = &row.written().filter(|finished| !finished.is_incomplete())?.report;
            // Positive floats sort as their bits do.
            (report.summary.bytes as f64 / report.source_bytes.max(1) as f64).to_bits()
        }
        BatchColumn::Status => row.status.rank(),
    };
    Some((number, String::new()))
}
