//! Numbers the steps of a function in layout order, and says what is known of each point.
//!
//! A block has an empty first step, a step for each instruction, and a last step for all its
//! exits together. An empty step also follows each instruction with a fixed result, so that the
//! result has moved to its own location before the next gap reads it.

use std::ops::Range;

use burg_ir::Block;
use burg_ir::id::IdVec;

use super::Environment;
use crate::code::mir::{Code, Constraint, Inst, Kind, Operand, Role};

/// Twice the number of a step where it reads, and one more where it writes.
pub(super) type Point = u32;

/// The points from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Segment {
    pub start: Point,
    pub end: Point,
}

impl Segment {
    #[inline]
    pub fn new(start: Point, end: Point) -> Self {
        Self { start, end }
    }

    /// Both points of the step that has this one.
    #[inline]
    pub fn step(point: Point) -> Self {
        Self::new(point & !1, (point | 1) + 1)
    }

    #[inline]
    pub fn point(point: Point) -> Self {
        Self::new(point, point + 1)
    }

    #[inline]
    pub fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }
}

/// What every instruction costs even if it never runs: its size.
const SIZE_COST: f32 = 0.004;

/// Whether the instruction loads a value from a place that can be its spill slot.
pub(super) fn offers_home(code: &Code, inst: &Inst) -> bool {
    inst.kind == Kind::Copy && matches!(code.operands(inst), [_, Operand::Slot(..)])
}

pub(super) struct BlockSpan {
    pub block: Block,
    pub points: Segment,
    /// The points at which the frame stands, and not even their junction is frameless.
    pub framed: Segment,
    pub frequency: f32,
    /// The junctions before and after it.
    pub entry: u32,
    pub exit: u32,
    predecessors: Range<u32>,
}

#[derive(Clone, Copy)]
struct Step {
    block: u32,
    first_inst: u32,
}

pub(super) struct Numbering {
    pub blocks: Vec<BlockSpan>,
    /// The instructions, without the copies that only give a value another name.
    pub insts: Vec<Inst>,
    /// Those copies.
    pub renamings: Vec<Inst>,
    /// How often the frame is made, if that is not on entry.
    pub late_frames: Option<f32>,
    steps: Vec<Step>,
    predecessors: Vec<u32>,
    /// For each step, the summed frequency of the calls before it.
    calls: Vec<f64>,
}

impl Numbering {
    pub fn new(code: &Code, environment: &Environment) -> Self {
        let size: usize = (code.order.iter())
            .map(|&block| code.blocks[block].insts.len() + 3)
            .sum();
        let mut this = Self {
            blocks: Vec::with_capacity(code.order.len()),
            insts: Vec::with_capacity(size),
            renamings: Vec::new(),
            late_frames: None,
            steps: Vec::with_capacity(size),
            predecessors: Vec::new(),
            calls: Vec::with_capacity(size),
        };
        let volatile = environment.allocatable - environment.preserved;
        let mut calls = 0.0;
        for &block in &code.order {
            let data = &code.blocks[block];
            let frequency = data.frequency + SIZE_COST;
            let start = this.end();
            let (body, exits) = data.insts.split_at(data.insts.len() - data.exits);
            this.add_step(&[], calls);
            for inst in body {
                let fixed = || {
                    code.operands(inst)
                        .iter()
                        .filter_map(|operand| match operand {
                            Operand::Reg(operand) => {
                                matches!(operand.constraint, Constraint::Fixed(_))
                                    .then_some(operand)
                            }
                            _ => None,
                        })
                };
                if inst.kind == Kind::Copy && fixed().next().is_none() && !offers_home(code, inst) {
                    this.renamings.push(*inst);
                    continue;
                }
                this.add_step(&[*inst], calls);
                let clobbered = code.clobbered(inst) & volatile;
                if !clobbered.is_empty() && clobbered.len() * 2 > volatile.len() {
                    calls += f64::from(frequency);
                }
                if fixed().any(|operand| operand.role != Role::Use) {
                    this.add_step(&[], calls);
                }
            }
            this.add_step(exits, calls);
            this.blocks.push(BlockSpan {
                block,
                points: Segment::new(start, this.end()),
                framed: Segment::new(start, if data.is_frameless { start } else { this.end() }),
                frequency,
                entry: 2 * this.blocks.len() as u32,
                exit: 2 * this.blocks.len() as u32 + 1,
                predecessors: 0..0,
            });
        }
        this.calls.push(calls);
        this.connect(code);
        this
    }

    #[inline]
    fn add_step(&mut self, insts: &[Inst], calls: f64) {
        self.steps.push(Step {
            block: self.blocks.len() as u32,
            first_inst: self.insts.len() as u32,
        });
        self.insts.extend_from_slice(insts);
        self.calls.push(calls);
    }

    /// Finds the predecessors and the junctions.
    fn connect(&mut self, code: &Code) {
        let mut position = IdVec::filled(0, code.blocks.len());
        for (index, &block) in code.order.iter().enumerate() {
            position[block] = index;
        }
        for &block in &code.order {
            for &next in &code.blocks[block].successors {
                self.blocks[position[next]].predecessors.end += 1;
            }
        }
        let mut total = 0;
        for span in &mut self.blocks {
            total += std::mem::replace(&mut span.predecessors, total..total).end;
        }
        self.predecessors = vec![0; total as usize];
        for (index, &block) in code.order.iter().enumerate() {
            let successors = &code.blocks[block].successors;
            let is_frameless = code.blocks[block].is_frameless;
            if let &[next] = &successors[..] {
                self.blocks[index].exit = self.blocks[position[next]].entry;
                if !is_frameless && code.blocks[next].is_frameless {
                    self.blocks[index].framed.end -= 2;
                }
            }
            let exit = self.blocks[index].exit;
            for &next in successors {
                let next = &mut self.blocks[position[next]];
                debug_assert!(
                    next.predecessors.is_empty() || next.entry == exit,
                    "no edge is critical"
                );
                next.entry = exit;
                if is_frameless && !code.blocks[next.block].is_frameless {
                    next.framed.start += 2;
                    *self.late_frames.get_or_insert(0.0) += next.frequency;
                }
                self.predecessors[next.predecessors.end as usize] = index as u32;
                next.predecessors.end += 1;
            }
        }
    }

    /// The point after the last.
    #[inline]
    pub fn end(&self) -> Point {
        2 * self.steps.len() as u32
    }

    pub fn junction_count(&self) -> usize {
        2 * self.blocks.len()
    }

    /// The position in [`blocks`](Self::blocks) of the block that has the point.
    #[inline]
    pub fn block_index(&self, point: Point) -> u32 {
        self.steps[point as usize / 2].block
    }

    #[inline]
    pub fn block_at(&self, point: Point) -> &BlockSpan {
        &self.blocks[self.block_index(point) as usize]
    }

    #[inline]
    pub fn frequency(&self, point: Point) -> f32 {
        self.block_at(point).frequency
    }

    #[inline]
    pub fn predecessors(&self, block: u32) -> &[u32] {
        let range = &self.blocks[block as usize].predecessors;
        &self.predecessors[range.start as usize..range.end as usize]
    }

    /// Where the instructions of a point's step stand in [`insts`](Self::insts).
    #[inline]
    pub fn insts_at(&self, point: Point) -> Range<usize> {
        let step = point as usize / 2;
        let next = self.steps.get(step + 1);
        let end = next.map_or(self.insts.len(), |next| next.first_inst as usize);
        self.steps[step].first_inst as usize..end
    }

    /// The position of the instruction at a point that has this operand.
    pub fn inst_with(&self, point: Point, operand: u32) -> usize {
        (self.insts_at(point))
            .find(|&index| self.insts[index].range().contains(&(operand as usize)))
            .expect("an operand belongs to an instruction of its step")
    }

    /// Whether the frame does not stand at a point.
    #[inline]
    pub fn is_frameless(&self, point: Point) -> bool {
        let framed = self.block_at(point).framed;
        !(framed.start..framed.end).contains(&point)
    }

    /// The summed frequency of the calls that a value lives through in this segment.
    #[inline]
    pub fn calls_in(&self, segment: Segment) -> f32 {
        (self.calls[segment.end as usize / 2] - self.calls[segment.start as usize / 2]) as f32
    }
}
