//! What the passes on the whole module need to know of each function's body.

use burg_ir::{Effect, Exit, Function, Op, Symbol, Value};

use crate::analysis::cost;
use crate::analysis::pattern::Patterns;
use crate::program::{Classes, Context, Effects};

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

/// What a call of the function does, and whether it can return.
pub fn behavior(function: &mut Function, context: &Context) -> (Effects, bool) {
    let graph = context.graph(function);
    let mut effects = Effects::NONE;
    let mut returns = false;
    for &block in &graph.order {
        let exit = &function[block].terminator.exit;
        returns |= *exit == Exit::Return;
        if *exit == Exit::Unreachable {
            // A caller never sees what is written here.
            effects.removable = false;
            continue;
        }
        for &value in &function[block].nodes {
            if function[value].effect() >= Effect::Pinned && effects != Effects::UNKNOWN {
                let more = effects_of(function, context, value);
                effects.writes = effects.writes.union(more.writes);
                effects.reads |= more.reads;
                effects.removable &= more.removable;
            }
        }
    }
    effects.removable &= !graph.has_cycle();
    (effects, returns)
}

fn effects_of(function: &Function, context: &Context, value: Value) -> Effects {
    let node = &function[value];
    match node.op() {
        Op::Call => context.program.effects_of_call(function, value),
        Op::Prefetch => Effects {
            removable: false,
            ..Effects::NONE
        },
        Op::Load if !node.access().volatile => Effects::READS,
        Op::Store | Op::Copy | Op::Fill if !node.access().volatile => {
            match function[node.args()[0]].op() {
                Op::Slot => Effects::READS,
                _ => Effects {
                    writes: Classes::of(node.access().alias),
                    ..Effects::UNKNOWN
                },
            }
        }
        _ => Effects::UNKNOWN,
    }
}
