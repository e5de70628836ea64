//! Copies the body of one function into another, leaving behind what nothing refers to.

use burg_ir::id::IdVec;
use burg_ir::{Block, BlockData, Function, Loc, Op, Slot, Value};

use super::scopes::InlinedScopes;

/// The copies of one function's values and slots in another.
pub struct Transplant<'a> {
    source: &'a Function,
    values: IdVec<Value, Option<Value>>,
    slots: IdVec<Slot, Option<Slot>>,
    scopes: Option<InlinedScopes<'a>>,
}

impl<'a> Transplant<'a> {
    pub fn new(source: &'a Function) -> Self {
        Self {
            source,
            values: IdVec::filled(None, source.value_count()),
            slots: IdVec::filled(None, source.slots.len()),
            scopes: None,
        }
    }

    /// Makes the copy stand for a call at that place.
    pub fn inlined_at(mut self, call: Loc) -> Self {
        self.scopes = Some(InlinedScopes::new(&self.source.scopes, call));
        self
    }

    fn loc(&mut self, target: &mut Function, loc: Loc) -> Loc {
        let Some(scopes) = &mut self.scopes else {
            return loc;
        };
        let known = target.scopes.len();
        let loc = scopes.adopt(&mut target.scopes, loc);
        for number in known..target.scopes.len() {
            let mut variables = std::mem::take(&mut target.scopes[number].variables);
            for slot in variables.iter_mut().filter_map(|it| it.place.slot_mut()) {
                *slot = self.slot(target, *slot);
            }
            target.scopes[number].variables = variables;
        }
        loc
    }

    fn slot(&mut self, target: &mut Function, slot: Slot) -> Slot {
        let data = &self.source[slot];
        *self.slots[slot].get_or_insert_with(|| target.add_slot(data.size, data.align))
    }

    /// Says what stands for a value of the source.
    pub fn bind(&mut self, value: Value, copy: Value) {
        self.values[value] = Some(copy);
    }

    /// Makes a block of the source into one of the target, except for where its edges lead.
    /// The blocks that dominate it must have come before.
    pub fn adopt(&mut self, target: &mut Function, block: &mut BlockData) {
        for value in block.params.iter_mut().chain(&mut block.nodes) {
            let copy = self.node(target, *value);
            self.bind(*value, copy);
            *value = copy;
        }
        block.loc = self.loc(target, block.loc);
        for arg in block.terminator.uses_mut() {
            *arg = self.operand(target, *arg);
        }
    }

    fn node(&mut self, target: &mut Function, value: Value) -> Value {
        let source = self.source;
        let (mut node, loc) = (source[value], self.loc(target, source.loc_of(value)));
        let mut update = |args: &mut [Value]| {
            for arg in args {
                *arg = self.operand(target, *arg);
            }
        };
        match node.op() {
            op @ (Op::Call | Op::VaArg) => {
                let mut site = source.call_site(value).clone();
                update(&mut site.args);
                target.add_call(op, site, loc)
            }
            Op::Asm => {
                let mut asm = source.asm(value).clone();
                update(&mut asm.args);
                target.add_asm(asm, loc)
            }
            _ => {
                update(node.args_mut());
                target.add_node(node, loc)
            }
        }
    }

    #[inline]
    fn operand(&mut self, target: &mut Function, value: Value) -> Value {
        self.values[value].unwrap_or_else(|| self.leaf(target, value))
    }

    fn leaf(&mut self, target: &mut Function, value: Value) -> Value {
        let node = self.source[value];
        debug_assert_eq!(node.effect(), burg_ir::Effect::Floating);
        let copy = match node.as_slot() {
            Some((slot, offset)) => {
                let slot = self.slot(target, slot);
                target.slot_address(slot, offset)
            }
            None => target.add_node(node, self.source.loc_of(value)),
        };
        self.bind(value, copy);
        copy
    }
}

/// Changes where the edges of a block lead.
pub fn retarget(block: &mut BlockData, targets: &IdVec<Block, Block>) {
    for edge in &mut block.terminator.edges {
        edge.block = targets[edge.block];
    }
}
