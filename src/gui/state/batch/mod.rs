//! The Batch tab: a list of files, which keeps its results until it is run again.

mod list;
mod options;
mod row;
mod run;

use std::path::{Path, PathBuf};

use eframe::egui::Context;
use rle_studio::Limits;

pub use self::{
    list::BatchColumn,
    options::{BatchOptions, Existing},
    row::{BatchRow, Finished, Status},
};
use self::{
    list::{Found, List},
    run::Run,
};
use crate::work::{Work, in_own_pool};

#[derive(Default)]
pub struct BatchState {
    pub options: BatchOptions,
    /// The files and folders that were added.
    paths: Vec<PathBuf>,
    /// A folder stands for other files when compressing than when decoding, so each job has its own list.
    lists: [List; 2],
    /// Whether the user has picked the job. If not, a folder of both kinds of files is compressed.
    is_job_chosen: bool,
    /// Whether the paths that were added last may switch the job.
    may_switch_job: bool,
    searching: Work<Found>,
    run: Option<Run>,
    /// Those of the last run.
    last_options: Option<BatchOptions>,
}

impl BatchState {
    pub fn list(&self) -> &List {
        &self.lists[usize::from(self.options.decodes)]
    }

    pub fn list_mut(&mut self) -> &mut List {
        &mut self.lists[usize::from(self.options.decodes)]
    }

    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    pub fn is_searching(&self) -> bool {
        self.searching.is_running()
    }

    pub fn is_busy(&self) -> bool {
        self.is_running() || self.is_searching()
    }

    pub fn fraction(&self) -> f32 {
        self.run.as_ref().map_or(0.0, Run::fraction)
    }

    /// Whether only some files are left, and the others were done with the options as they are now.
    pub fn can_continue(&self) -> bool {
        let list = self.list();
        (1..list.rows.len() as u64).contains(&list.totals.waiting) && self.last_options.as_ref() == Some(&self.options)
    }

    /// The folder that holds the results, or their subfolders.
    pub fn output_folder(&self) -> Option<PathBuf> {
        let (row, finished) = self.list().rows.iter().find_map(|row| Some((row, row.written()?)))?;
        finished.output.ancestors().nth(row.job.relative_input().components().count()).map(Path::to_owned)
    }

    pub fn add(&mut self, paths: Vec<PathBuf>) {
        self.may_switch_job = self.list().totals.waiting == 0;
        self.paths.extend(paths);
        self.searching = Work::NotStarted;
    }

    pub fn set_options(&mut self, options: BatchOptions) {
        if options.decodes != self.options.decodes {
            // The rows of a run must stay the ones that are shown.
            if self.is_running() {
                return;
            }
            self.is_job_chosen = true;
            self.may_switch_job = false;
            self.searching = Work::NotStarted;
        }
        self.options = options;
    }

    pub fn clear(&mut self) {
        if !self.is_running() {
            *self = Self { options: self.options.clone(), is_job_chosen: self.is_job_chosen, ..Self::default() };
        }
    }

    pub fn remove(&mut self, index: usize) {
        if !self.is_running() && index < self.list().rows.len() {
            self.list_mut().remove(index);
            if self.list().rows.is_empty() {
                self.clear();
            }
        }
    }

    /// Runs the files that are left if it [can continue](Self::can_continue), and else all of them.
    pub fn start(&mut self, ctx: &Context, limits: Limits) {
        let continues = self.can_continue();
        self.start_rows(ctx, limits, |status| !continues || matches!(status, Status::Waiting));
    }

    pub fn retry_failed(&mut self, ctx: &Context, limits: Limits) {
        self.start_rows(ctx, limits, |status| matches!(status, Status::Failed(_)));
    }

    fn start_rows(&mut self, ctx: &Context, limits: Limits, is_wanted: impl Fn(&Status) -> bool) {
        if self.is_busy() {
            return;
        }
        let list = self.list_mut();
        let indices: Vec<_> = (0..list.rows.len()).filter(|&index| is_wanted(&list.rows[index].status)).collect();
        for &index in &indices {
            list.rows[index].status = Status::Waiting;
        }
        list.recount();
        self.run = Some(Run::start(ctx, &self.list().rows, indices, &self.options, limits));
        self.last_options = Some(self.options.clone());
    }

    pub fn cancel(&mut self) {
        if let Some(run) = &self.run {
            run.cancel();
        }
    }

    pub fn stop_and_wait(&mut self) {
        if let Some(run) = self.run.take() {
            run.stop_and_wait(&mut self.list_mut().rows);
        }
    }

    /// Returns the error if a worker failed.
    pub fn advance(&mut self, ctx: &Context) -> Option<String> {
        self.advance_search(ctx).or_else(|| self.advance_run())
    }

    fn advance_search(&mut self, ctx: &Context) -> Option<String> {
        let searched = self.list().searched_paths;
        if self.searching.is_not_started() && searched < self.paths.len() {
            let paths = self.paths[searched..].to_vec();
            let may_switch = self.may_switch_job;
            let is_fresh = may_switch && !self.is_job_chosen && self.list().rows.is_empty();
            let decodes = self.options.decodes && !is_fresh;
            self.searching = Work::start(ctx, move |_| {
                in_own_pool(|| {
                    let found = Found::search(&paths, decodes);
                    let other = (may_switch && !found.suits_job()).then(|| Found::search(&paths, !decodes));
                    Ok(other.filter(Found::suits_job).unwrap_or(found))
                })
            });
        }
        let result = self.searching.take()?;
        if let Some(found) = result.as_ref().ok().filter(|found| found.decodes != self.options.decodes) {
            // What was added before belongs to the other job, which has run to its end.
            self.options.decodes = found.decodes;
            self.paths.drain(..searched);
            self.lists = Default::default();
        }
        self.list_mut().searched_paths = self.paths.len();
        result.map(|found| self.list_mut().extend(found)).err()
    }

    fn advance_run(&mut self) -> Option<String> {
        let run = self.run.as_mut()?;
        let list = &mut self.lists[usize::from(self.options.decodes)];
        let end = run.take_end();
        if run.receive(&mut list.rows) {
            list.recount();
        }
        let end = end?;
        self.run = None;
        // Only a worker that failed leaves any.
        let unfinished = list.rows.iter_mut().filter(|row| matches!(row.status, Status::Working));
        for row in unfinished {
            row.status = Status::Waiting;
        }
        // Rows do not move while results arrive.
        list.sort();
        end.err()
    }
}
