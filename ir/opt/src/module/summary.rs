//! What the passes on the whole module need to know of each function's body.

use burg_ir::{Function, Linkage, Op, Symbol, Value};

use crate::analysis::cost;
use crate::analysis::pattern::Patterns;
use crate::program::Context;

/// What keeps a function from being inlined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    #[default]
    None,
    /// It takes stack at run time or asks about its frame, which would become the caller's. Only
    /// the program's demand overrules that.
    Frame,
    /// It cannot do without a frame of its own, or has labels that only one copy can own.
    Absolute,
}

#[derive(Clone, Default)]
pub struct Summary {
    /// Each symbol that it names, once for each use.
    pub references: Vec<Symbol>,
    /// Each function that it calls by name, once for each call.
    pub callees: Vec<Symbol>,
    /// Its estimated instructions.
    pub size: u32,
    /// The addresses and constants that take further instructions, or long ones.
    pub literals: u32,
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
            this.obstacle = Obstacle::Absolute;
        }
        let symbol = |value: Value| Some(function[value].as_symbol()?.0);
        for &block in &graph.order {
            this.size += cost::of_block(function, block);
            for &value in &function[block].nodes {
                let args = function.args(value).iter().copied();
                this.references.extend(args.filter_map(symbol));
                this.literals += cost::literals(function, value);
                this.callees.extend(function.callee(value));
                this.obstacle = this.obstacle.max(match function[value].op() {
                    Op::Alloca | Op::FrameAddr | Op::ReturnAddr => Obstacle::Frame,
                    Op::VaStart => Obstacle::Absolute,
                    _ => Obstacle::None,
                });
            }
            (this.references).extend(function[block].terminator.uses().filter_map(symbol));
        }
        // A body for inlining that names its own symbol wraps the real function. Once it was
        // inlined, nothing would tell that call from those that are meant for the wrapper.
        if context.program.module[function.symbol].linkage == Linkage::Inline
            && this.references.contains(&function.symbol)
        {
            this.obstacle = Obstacle::Absolute;
        }
        this
    }
}
