//! What the passes on the whole module need to know of each function's body.

use burg_ir::{Function, Op, Symbol, Value};

use crate::analysis::cost;
use crate::analysis::pattern::Patterns;
use crate::program::Context;

/// What keeps a function from being inlined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    #[default]
    None,
    /// It takes stack at run time, which the caller would have to give back.
    Alloca,
    /// It needs a frame of its own, or has labels that only one copy can own.
    Frame,
}

#[derive(Clone, Default)]
pub struct Summary {
    /// Each symbol that it names, once for each use.
    pub references: Vec<Symbol>,
    /// Each function that it calls by name, once for each call.
    pub callees: Vec<Symbol>,
    /// Its estimated instructions.
    pub size: u32,
    /// The bytes of its slots.
    pub frame: u64,
    pub obstacle: Obstacle,
}

impl Summary {
    pub fn new(function: &mut Function, context: &Context) -> Self {
        let graph = context.graph(function);
        let sizes = function.slots.values().iter().map(|slot| slot.size);
        let mut this = Self {
            frame: sizes.fold(0, u64::saturating_add),
            ..Self::default()
        };
        if function.attributes.calls_setjmp || !function.labels.is_empty() {
            this.obstacle = Obstacle::Frame;
        }
        let symbol = |value: Value| Some(function[value].as_symbol()?.0);
        for &block in &graph.order {
            this.size += cost::of_block(function, block);
            for &value in &function[block].nodes {
                let args = function.args(value).iter().copied();
                this.references.extend(args.filter_map(symbol));
                this.callees.extend(function.callee(value));
                this.obstacle = this.obstacle.max(match function[value].op() {
                    Op::Alloca => Obstacle::Alloca,
                    Op::VaStart | Op::FrameAddr | Op::ReturnAddr => Obstacle::Frame,
                    _ => Obstacle::None,
                });
            }
            (this.references).extend(function[block].terminator.uses().filter_map(symbol));
        }
        this
    }
}
