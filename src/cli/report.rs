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
    input, json,
    values::format_name,
};

/// More skipped files than this are only counted.
const SKIPPED_NAMES: usize = 3;

#[derive(Clone, Copy, clap::Args)]
pub struct Style {
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,

    /// Print no results, notes or progress: only errors, and JSON if asked for
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Default)]
struct Totals {
    done: usize,
    /// Of those that are done, how many lost image content.
    incomplete: usize,
    failed: usize,
    source_bytes: u64,
    output_bytes: u64,
}

pub struct Reporter<'a> {
    style: Style,
    settings: &'a Settings,
    is_dry_run: bool,
    entries: Vec<Value>,
    totals: Totals,
    /// The inputs whose outputs were no smaller, or up to date.
    unwritten: Vec<PathBuf>,
    /// The work goes on even if its results cannot be printed.
    printed: Outcome,
}

impl<'a> Reporter<'a> {
    pub fn new(style: Style, settings: &'a Settings, is_dry_run: bool) -> Self {
        Self {
            style,
            settings,
            is_dry_run,
            entries: Vec::new(),
            totals: Totals::default(),
            unwritten: Vec::new(),
            printed: Ok(()),
        }
    }

    pub fn add(&mut self, input: &Path, output: &Path, result: Result<Report, FileError>) {
        let name = input::name(input);
        let has_no_output = result.as_ref().is_ok_and(|report| report.is_skipped && !report.is_up_to_date);
        let output_path = (!has_no_output).then(|| json::path(output));
        match &result {
            Ok(report) if report.is_up_to_date => {
                self.unwritten.push(input.to_owned());
                self.print(format!(
                    "{}: skipped, since {} holds it already",
                    printable(name),
                    name_files(output, report)
                ));
                self.print_notes(name, report);
            }
            Ok(report) if report.is_skipped => {
                self.unwritten.push(input.to_owned());
                let size = human_bytes(report.summary.bytes);
                self.print(format!(
                    "{}: skipped, since it would take {size}, {}",
                    printable(name),
                    against_source(report)
                ));
                self.print_notes(name, report);
            }
            Ok(report) => {
                self.totals.done += 1;
                self.totals.incomplete += usize::from(report.content_losses().next().is_some());
                self.totals.source_bytes += report.source_bytes;
                self.totals.output_bytes += report.summary.bytes;
                self.print(format!("{} -> {}: {}", printable(name), name_files(output, report), self.describe(report)));
                self.print_notes(name, report);
            }
            Err(failure) => {
                self.totals.failed += 1;
                console::error(name, failure);
            }
        }
        if self.style.json {
            let fields = result.map_or_else(|it| json!({ "error": console::cause(name, &it) }), |it| self.fields(&it));
            self.entries.push(json::joined([json!({ "input": json::path(input), "output": output_path }), fields]));
        }
    }

    /// Says what was lost on the way.
    pub fn print_notes(&self, input: &Path, report: &Report) {
        if self.style.quiet {
            return;
        }
        let summary = &report.summary;
        // A lossy pixel format has a note of its own.
        if self.settings.reduction.is_some()
            && let Some(difference) = &summary.difference
        {
            console::note(input, describe_difference(difference));
        }
        for loss in &summary.losses {
            let was_asked_for = match loss {
                Loss::Metadata(_) => self.settings.strip,
                Loss::FurtherImages => self.settings.frame.is_some(),
                _ => false,
            };
            if !was_asked_for {
                console::note(input, printable(loss.to_string()));
            }
        }
        for note in &summary.notes {
            console::note(input, printable(note));
        }
    }

    pub fn finish(mut self, skipped: &[PathBuf]) -> Outcome {
        if !skipped.is_empty() && !self.style.quiet {
            let names: Vec<_> = skipped.iter().take(SKIPPED_NAMES).map(printable).collect();
            let more = skipped.len() - names.len();
            let more = if more == 0 { String::new() } else { format!(" and {more} more") };
            console::message(format!("note: skipped what is no input: {}{more}", names.join(", ")));
        }
        let Totals { done, incomplete, failed, source_bytes, output_bytes } = self.totals;
        if done + failed + self.unwritten.len() != 1 {
            let if_any =
                |count: usize, text: &str| if count == 0 { String::new() } else { format!(", {count} {text}") };
            let counts = format!("{done} done, {failed} failed{}", if_any(self.unwritten.len(), "skipped"));
            let sizes = format!("{} -> {}", human_bytes(source_bytes), human_bytes(output_bytes));
            self.print(format!("{counts}: {sizes}{}", if_any(incomplete, "with content left out or changed")));
        }
        if self.style.json {
            let skipped: Vec<_> = skipped.iter().chain(&self.unwritten).map(|path| json::path(path)).collect();
            json::print(&json!({ "files": self.entries, "skipped": skipped, "dry_run": self.is_dry_run }))?;
        }
        self.printed?;
        if failed == 0 { Ok(()) } else { Err(Failure::Reported) }
    }

    fn print(&mut self, line: String) {
        if !self.style.quiet && !self.style.json && self.printed.is_ok() {
            let prefix = if self.is_dry_run { "dry run: " } else { "" };
            self.printed = console::print(format!("{prefix}{line}\n"));
        }
    }

    fn describe(&self, report: &Report) -> String {
        let summary = &report.summary;
        let format = self.settings.format;
        let size = human_bytes(summary.bytes) + if format == Format::C { " of flash" } else { "" };
        let coding = summary.recipe.map_or(format.name().to_owned(), |recipe| recipe.to_string());
        let coding = summary.pixel.map_or(String::new(), |pixel| format!("{pixel}, ")) + &coding;
        let describe_loss = |loss: &Loss| match self.settings.frame {
            Some(index) if *loss == Loss::FurtherImages => format!("only frame {} was taken", index + 1),
            _ => loss.to_string(),
        };
        let losses: Vec<_> = report.content_losses().map(describe_loss).collect();
        let lossy = if summary.difference.is_some_and(|it| !it.is_identical()) { ", lossy" } else { "" };
        match format {
            // A size that leaves content out is no saving.
            _ if !losses.is_empty() => format!("{size}{lossy} ({coding}), but {}", losses.join("; ")),
            Format::Image(_) => size,
            _ => format!(
                "{size}{lossy}, {}, {} ({coding})",
                describe_ratio(report.raw_bytes, summary.bytes),
                against_source(report)
            ),
        }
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
                "ram_bytes": summary.ram,
                "raw_bytes": report.raw_bytes,
                "source_bytes": report.source_bytes,
                "bytes": summary.bytes,
                "ratio": ratio(report.raw_bytes, summary.bytes),
                "lossy": difference,
                "losses": json::sentences(&summary.losses),
                "notes": summary.notes,
                "skipped": report.is_skipped,
                "up_to_date": report.is_up_to_date,
                "numbered_outputs": report.frame_files.iter().map(|path| json::path(path)).collect::<Value>(),
            }),
        ])
    }
}

fn name_files(output: &Path, report: &Report) -> String {
    match &report.frame_files[..] {
        [] => printable(output),
        [only] => printable(only),
        [first, .., last] => format!("{} to {}", printable(first), printable(last)),
    }
}

pub fn ratio(raw_bytes: u64, bytes: u64) -> f64 {
    raw_bytes as f64 / bytes.max(1) as f64
}

pub fn describe_ratio(raw_bytes: u64, bytes: u64) -> String {
    format!("{:.2}:1", ratio(raw_bytes, bytes))
}

fn against_source(report: &Report) -> String {
    let &Report { source_bytes, source_format, .. } = report;
    let bytes = report.summary.bytes;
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
