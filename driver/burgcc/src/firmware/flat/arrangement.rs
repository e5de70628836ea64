//! Gives the blocks of a program their addresses, as their sizes become known.

use std::ops::Range;

use super::blocks::{Block, CODE, Place};
use crate::error::{Error, Result};
use crate::firmware::map::{Map, Section};
use crate::firmware::reset::Fill;
use crate::firmware::script;

/// A gap is made by having the assembler skip it, which suits no longer one.
const LONGEST_GAP: u64 = 1 << 24;

pub(super) struct Arrangement {
    pub map: Map,
    /// The address of the text's first line.
    pub origin: u64,
    /// Those that have no address of their own lie in this order.
    pub blocks: Vec<Block>,
    /// The alignment of the ranges that the start-up code fills.
    pub word: u64,
    /// Whether the assembler has told the sizes.
    pub is_measured: bool,
}

/// Blocks that lie in the image without a gap, by their positions.
pub(super) struct Run {
    pub start: u64,
    pub blocks: Vec<usize>,
}

impl Arrangement {
    /// `origin` is where the assembler starts, unless it can be told to start anywhere.
    pub fn new(map: Map, blocks: Vec<Block>, origin: Option<u64>, word: u64) -> Result<Self> {
        let mut this = Self {
            map,
            origin: 0,
            blocks,
            word,
            is_measured: false,
        };
        let runs = this.runs();
        let origin = origin.unwrap_or(runs[0].start);
        for Run { start, blocks } in runs {
            if start < origin || start - origin > LONGEST_GAP {
                return Err(Error::Fault(format!(
                    "the section '{}' cannot lie at {start:#x}, as this target's image starts at {origin:#x}",
                    this.blocks[blocks[0]].name
                )));
            }
        }
        this.origin = origin;
        this.estimate(0);
        Ok(this)
    }

    /// By ascending address. The code follows a section that has been given its address.
    pub fn runs(&self) -> Vec<Run> {
        let all = || self.blocks.iter().enumerate();
        let alone = |(index, block): (usize, &Block)| {
            let start = block.fixed.filter(|_| block.is_in_image())?;
            Some(Run {
                start,
                blocks: vec![index],
            })
        };
        let mut runs = Vec::from_iter(all().filter_map(alone));
        let main = all().filter(|it| it.1.is_in_main_run()).map(|it| it.0);
        match runs.iter_mut().find(|run| run.start == self.map.text) {
            Some(run) => run.blocks.extend(main),
            None => runs.push(Run {
                start: self.map.text,
                blocks: main.collect(),
            }),
        }
        runs.sort_by_key(|run| run.start);
        runs
    }

    /// Places all as if the code had that size, and the objects theirs.
    pub fn estimate(&mut self, code: u64) {
        for Run { mut start, blocks } in self.runs() {
            for index in blocks {
                let size = self.blocks[index].extent() + if index == CODE { code } else { 0 };
                self.lay(index, start..start + size);
                start += size;
            }
        }
        self.place_variables();
    }

    /// Takes in where the assembler has put each block of the [`runs`](Self::runs), and says whether
    /// each run was at its address.
    pub fn learn(&mut self, mut spans: impl Iterator<Item = Range<u64>>) -> bool {
        let mut is_in_place = true;
        for run in self.runs() {
            let mut first = None;
            for (index, span) in run.blocks.into_iter().zip(&mut spans) {
                let first = *first.get_or_insert(span.start);
                let [start, end] =
                    [span.start, span.end].map(|at| run.start + at.saturating_sub(first));
                self.lay(index, start..end.max(start));
                is_in_place &= first == run.start;
            }
        }
        self.is_measured = true;
        self.place_variables();
        is_in_place
    }

    fn lay(&mut self, index: usize, span: Range<u64>) {
        let block = &mut self.blocks[index];
        (block.load, block.size) = (span.start, span.end - span.start);
        if block.is_in_image() {
            block.address = span.start;
        }
    }

    /// Whether it lies in RAM after the image, and so has no constant address.
    pub fn follows_image(&self, block: &Block) -> bool {
        !block.is_in_image() && block.fixed.is_none() && self.map.data.is_none()
    }

    /// The alignment of the first of such blocks.
    pub fn following_align(&self) -> u64 {
        let following = self.blocks.iter().filter(|it| self.follows_image(it));
        let pieces = following.flat_map(|block| &block.pieces);
        pieces.map(|piece| piece.align).fold(self.word, u64::max)
    }

    /// Its address.
    pub fn after_image(&self) -> u64 {
        let main = self.blocks.iter().filter(|it| it.is_in_main_run());
        let end = main.map(|it| it.load + it.size).fold(0, u64::max);
        end.next_multiple_of(self.following_align())
    }

    fn place_variables(&mut self) {
        let mut next = self.map.data.unwrap_or(self.after_image());
        for block in &mut self.blocks {
            let Some(address) = block.fixed else { continue };
            if !block.is_in_image() {
                block.address = address;
                block.size = block.extent();
            }
            if Some(address) == self.map.data {
                next = next.max(address + block.size);
            }
        }
        for block in &mut self.blocks {
            if !block.is_in_image() && block.fixed.is_none() {
                block.address = next.next_multiple_of(self.word);
                block.size = block.extent().next_multiple_of(self.word);
                next = block.address + block.size;
            }
        }
    }

    pub fn sections(&self) -> Vec<Section> {
        let section = |block: &Block| Section {
            name: block.name.clone(),
            address: block.address,
            size: block.size,
            load: matches!(block.place, Place::Image | Place::Copied).then_some(block.load),
        };
        let blocks = self.blocks.iter().filter(|it| it.size > 0);
        blocks.map(section).collect()
    }

    /// The addresses that each run fills.
    pub fn stretches(&self) -> Vec<Range<u64>> {
        let stretch = |run: Run| {
            let blocks = run.blocks.iter().map(|&index| &self.blocks[index]);
            run.start..blocks.map(|it| it.load + it.size).fold(run.start, u64::max)
        };
        self.runs().into_iter().map(stretch).collect()
    }

    /// What the names of a block's symbols start with.
    pub fn stem(&self, index: usize) -> String {
        match &*self.blocks[index].name {
            name @ (".text" | ".data" | ".bss") => format!("__{}", &name[1..]),
            _ => script::stem(index),
        }
    }

    pub fn fills(&self) -> Vec<Fill> {
        let fill = |(index, block): (usize, &Block)| {
            let by_words = self.word > 1 && (block.address | block.size).is_multiple_of(self.word);
            let is_filled = block.size > 0 && matches!(block.place, Place::Copied | Place::Zeroed);
            is_filled.then(|| Fill::new(&self.stem(index), block.place == Place::Copied, by_words))
        };
        self.blocks.iter().enumerate().filter_map(fill).collect()
    }
}
