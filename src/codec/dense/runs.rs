//! The model for the length of a run.

use fearless_simd::Level;

use super::{
    mixing::{FlagModel, Flags, Layout, Opinions},
    prior::{Prior, Section},
};
use crate::{
    Result,
    codec::modeling::{
        context::{bit_len, hash, pack},
        runs::{RunCandidate, code_interrupted_len},
    },
};

pub(super) const COLOR_LAYOUT: Layout = Layout {
    section: Section::ColorRuns,
    logits: 0,
    tables: &[256, 192, 512],
    hashed: 9,
    mixers: &[12, 16],
    rate: 6,
    slot_bits_per_pixel: 1,
    max_table_bits: 19,
};
pub(super) const BILEVEL_LAYOUT: Layout = Layout { section: Section::BilevelRuns, ..COLOR_LAYOUT };

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RunKind {
    Flat,
    Copy,
    Unchanged,
}

/// What is known of a run besides its candidate.
pub(super) struct RunContext {
    pub kind: RunKind,
    pub x: usize,
    /// Where a match expects the run to be interrupted.
    pub expected_len: Option<usize>,
    /// A hash of what lies above the run's end.
    pub end_shape: u32,
}

pub(super) struct Runs {
    pub model: FlagModel,
    /// Whether each run of each kind was complete, the latest in the lowest bit.
    histories: [u32; 3],
    last_interrupted_len: u32,
    /// Whether a run has been interrupted in this row, and in those above.
    pub row_history: u32,
}

impl Runs {
    pub fn new(level: Level, layout: &'static Layout, prior: &Prior, pixels: usize) -> Result<Self> {
        let model = FlagModel::new(level, layout, prior, pixels)?;
        Ok(Self { model, histories: [0; 3], last_interrupted_len: 0, row_history: 0 })
    }

    pub fn start_row(&mut self) {
        self.row_history <<= 1;
    }

    /// Codes and returns the length, which only an encoder passes in.
    pub fn code(&mut self, flags: &mut Flags<'_>, run: RunCandidate, context: RunContext, len: usize) -> usize {
        let kind = context.kind as u32;
        let max_len = run.max_len as u32;
        let size = bit_len(max_len).min(15);
        let history = self.histories[kind as usize];
        let rows = self.row_history;
        let last_len = self.last_interrupted_len;
        let start = context.x as u32;
        let expected = context.expected_len.map(|len| len as u32).filter(|&len| len < max_len);

        // The flags that the expected length would take, for as long as the true ones agree.
        let mut expected_flags = 1_u32;
        if let Some(len) = expected {
            let mut count = 1;
            expected_flags = 0;
            code_interrupted_len(max_len, len, |_, flag| {
                expected_flags |= u32::from(flag) << count;
                count += 1;
                flag
            });
        }
        let mut is_on_track = true;
        // Stage 0 is whether the run is complete; then come the end to count from, the size and the other bits.
        let mut code_flag = |stage: u32, node: u32, flag: bool| {
            // 1 or 2 for the flag that is expected next, or 0 once the expectation has failed.
            let hint = if is_on_track { 1 + (expected_flags & 1) } else { 0 };
            let tabled = [
                pack![stage, size; 4, rows & 3; 2],
                hint * 64 + if stage == 0 { run.hint } else { pack![stage, run.hint >> 2; 4] },
                node,
            ];
            let hashed = [
                pack![size, history & 7; 3],
                pack![size, run.hint; 6, hint; 2],
                pack![history & 15, rows & 7; 3],
                pack![run.key, hint; 2],
                last_len,
                start,
                start + max_len,
                hash(32, [start, max_len, rows & 3]),
                hash(32, [context.end_shape, size / 3]),
            ];
            let selectors = [pack![kind, stage; 2], pack![hint, stage; 2]];
            let salt = pack![node, stage; 2, kind; 2];
            let flag = self.model.code(
                flags,
                &Opinions { logits: &[], tabled: &tabled, hashed: &hashed, salt, selectors: &selectors },
                flag,
            );
            is_on_track &= u32::from(flag) == expected_flags & 1;
            expected_flags >>= 1;
            flag
        };
        let is_complete = code_flag(0, 0, len == run.max_len);
        self.histories[kind as usize] = history << 1 | u32::from(is_complete);
        if is_complete {
            return run.max_len;
        }
        // Node 0 picks the end to count from, and the nodes of the size have zeros in their low four bits.
        let stage = |node: u32| match node {
            0 => 1,
            _ if node.is_multiple_of(16) => 2,
            _ => 3,
        };
        self.last_interrupted_len =
            code_interrupted_len(max_len, len as u32, |node, flag| code_flag(stage(node), node, flag));
        self.row_history |= 1;
        self.last_interrupted_len as usize
    }
}
