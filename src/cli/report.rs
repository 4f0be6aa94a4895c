//! Tells what became of each input of `compress` and `decode`, in lines or as JSON.

use std::path::{Path, PathBuf};

use rle_studio::{
    files::{FileError, Format, Report, Settings, human_bytes, printable},
    formats::Loss,
    reduce::Difference,
};
use serde_json::{Value, json};

use crate::{
    console::{self, Failure, Outcome},
    conversion::{Options, format_name},
    input, json,
};

/// More skipped files than this are only counted.
const SKIPPED_NAMES: usize = 3;

pub struct Reporter<'a> {
    options: &'a Options,
    settings: &'a Settings,
    entries: Vec<Value>,
    done: usize,
    failed: usize,
    source_bytes: u64,
    output_bytes: u64,
    /// The work goes on even if its results cannot be printed.
    printed: Outcome,
}

impl<'a> Reporter<'a> {
    pub fn new(options: &'a Options, settings: &'a Settings) -> Self {
        let (entries, printed) = (Vec::new(), Ok(()));
        Self { options, settings, entries, done: 0, failed: 0, source_bytes: 0, output_bytes: 0, printed }
    }

    pub fn add(&mut self, input: &Path, output: &Path, result: Result<Report, FileError>) {
        let name = input::name(input);
        let fields = match result {
            Ok(report) => {
                self.done += 1;
                self.source_bytes += report.source_bytes;
                self.output_bytes += report.summary.bytes;
                self.print(format!("{} -> {}: {}", printable(name), printable(output), self.describe(&report)));
                self.print_notes(name, &report);
                self.fields(&report)
            }
            Err(failure) => {
                self.failed += 1;
                console::error(name, &failure);
                json!({ "error": console::cause(name, &failure) })
            }
        };
        if self.options.json {
            let paths = json!({ "input": json::path(input), "output": json::path(output) });
            self.entries.push(json::joined([paths, fields]));
        }
    }

    /// Says what was lost on the way.
    pub fn print_notes(&self, input: &Path, report: &Report) {
        let summary = &report.summary;
        let was_asked_for = |loss: &Loss| self.settings.strip && matches!(loss, Loss::Metadata(_));
        let losses = summary.losses.iter().filter(|loss| !was_asked_for(loss)).map(Loss::to_string);
        // A lossy pixel format has a note of its own.
        let reduced = summary.difference.iter().filter(|_| self.settings.reduction.is_some());
        let notes = reduced.map(describe_difference).chain(losses).chain(summary.notes.clone());
        if !self.options.quiet {
            notes.for_each(|note| console::note(input, printable(note)));
        }
    }

    pub fn finish(mut self, skipped: &[PathBuf]) -> Outcome {
        if !skipped.is_empty() && !self.options.quiet {
            let names: Vec<_> = skipped.iter().take(SKIPPED_NAMES).map(printable).collect();
            let more = skipped.len() - names.len();
            let more = if more == 0 { String::new() } else { format!(" and {more} more") };
            console::message(format!("note: skipped what is no input: {}{more}", names.join(", ")));
        }
        if self.done + self.failed != 1 {
            let (before, after) = (human_bytes(self.source_bytes), human_bytes(self.output_bytes));
            self.print(format!("{} done, {} failed: {before} -> {after}", self.done, self.failed));
        }
        if self.options.json {
            let skipped: Vec<_> = skipped.iter().map(|path| json::path(path)).collect();
            json::print(&json!({ "files": self.entries, "skipped": skipped }))?;
        }
        self.printed?;
        if self.failed == 0 { Ok(()) } else { Err(Failure::Reported) }
    }

    fn print(&mut self, line: String) {
        if !self.options.quiet && !self.options.json && self.printed.is_ok() {
            self.printed = console::print(line + "\n");
        }
    }

    fn describe(&self, report: &Report) -> String {
        let (summary, format) = (&report.summary, self.settings.format);
        let size = human_bytes(summary.bytes) + if format == Format::C { " of flash" } else { "" };
        if let Format::Image(_) = format {
            return size;
        }
        let coding = summary.recipe.map_or(format.name().to_owned(), |recipe| recipe.to_string());
        let pixel = summary.pixel.map_or(String::new(), |pixel| format!("{pixel}, "));
        let against_source = against_source(summary.bytes, report.source_bytes, report.source_format);
        format!("{size}, {}, {against_source} ({pixel}{coding})", describe_ratio(report.raw_bytes, summary.bytes))
    }

    fn fields(&self, report: &Report) -> Value {
        let summary = &report.summary;
        let difference = summary.difference.map(|it| json!({ "psnr": it.psnr(), "changed": it.changed_share() }));
        json::joined([
            json!({ "error": null, "format": format_name(self.settings.format) }),
            json::recipe(summary.recipe),
            json::parameters(summary.recipe),
            json!({
                "pixel": summary.pixel.map(|pixel| pixel.name()),
                "raw_bytes": report.raw_bytes,
                "source_bytes": report.source_bytes,
                "bytes": summary.bytes,
                "ratio": ratio(report.raw_bytes, summary.bytes),
                "lossy": difference,
                "losses": json::sentences(&summary.losses),
                "notes": summary.notes,
            }),
        ])
    }
}

pub fn ratio(raw_bytes: u64, bytes: u64) -> f64 {
    raw_bytes as f64 / bytes.max(1) as f64
}

pub fn describe_ratio(raw_bytes: u64, bytes: u64) -> String {
    format!("{:.2}:1", ratio(raw_bytes, bytes))
}

fn against_source(bytes: u64, source_bytes: u64, source_format: &str) -> String {
    let percent = 100.0 * bytes.abs_diff(source_bytes) as f64 / source_bytes as f64;
    match bytes.cmp(&source_bytes) {
        std::cmp::Ordering::Less => format!("{:.1} % smaller than the {source_format} file", percent.min(99.9)),
        std::cmp::Ordering::Equal => format!("as large as the {source_format} file"),
        std::cmp::Ordering::Greater => format!("{percent:.1} % larger than the {source_format} file"),
    }
}

pub fn describe_difference(difference: &Difference) -> String {
    format!("lossy: {difference}")
}
