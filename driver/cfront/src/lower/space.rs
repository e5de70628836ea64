//! Access to what lies elsewhere than in data memory: in code memory, or in a register.

use burg_ir::{self as ir, Bias, Edge, Exit, InlineAsm, Node, Op, Terminator, Value};

use super::function::FunctionLowering;
use super::place::Place;
use crate::tree::GlobalId;

/// A longer copy out of code memory is a loop.
const MOST_UNROLLED: u64 = 4;

/// What a place's address leads into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Data,
    Code,
    /// The register of that variable. The address means nothing.
    Register(GlobalId),
}

impl FunctionLowering<'_, '_> {
    pub fn load(&mut self, place: Place, ty: ir::Type, access: ir::Access) -> Value {
        match place.space {
            Space::Data => self.builder.load(ty, place.address, access),
            Space::Code => {
                let node = Node::new(Op::LoadCode, ty, &[place.address]);
                self.builder.push(node.with_access(place.untyped_access()))
            }
            Space::Register(global) => self.register_value(self.register_of(global), ty),
        }
    }

    pub fn store(&mut self, place: Place, value: Value, access: ir::Access) {
        let Space::Register(global) = place.space else {
            self.builder.store(place.address, value, access);
            return;
        };
        let constraint = format!("{{{}}}", self.register_of(global));
        let mut asm = InlineAsm::default();
        (asm.operands).push(ir::AsmOperand::new(
            constraint,
            self.builder.ty(value),
            false,
        ));
        asm.args.push(value);
        self.builder.inline_asm(asm);
    }

    /// What the register of that name holds now.
    pub fn register_value(&mut self, name: &str, ty: ir::Type) -> Value {
        let mut asm = InlineAsm::default();
        (asm.operands).push(ir::AsmOperand::new(format!("={{{name}}}"), ty, false));
        self.builder.inline_asm(asm)[0]
    }

    pub fn copy_from_code(&mut self, to: Place, from: Place, bytes: u64) {
        if bytes <= MOST_UNROLLED {
            for offset in 0..bytes {
                let (to, from) = (self.offset(to, offset), self.offset(from, offset));
                self.copy_byte(to, from);
            }
            return;
        }
        let end = self.offset(from, bytes).address;
        let [body, done] = [(); 2].map(|()| self.new_block());
        let cursors = [(); 2].map(|()| self.builder.add_param(body, self.pointer));
        self.jump(body, &[to.address, from.address]);
        self.enter(body);
        let moved = |place, address| Place {
            address,
            align: 1,
            ..place
        };
        self.copy_byte(moved(to, cursors[0]), moved(from, cursors[1]));
        let next = cursors.map(|cursor| self.with_constant(Op::Add, cursor, 1));
        let has_more = self.builder.binary(Op::Ne, next[1], end);
        let edges = [Edge::new(body, &next), done.into()];
        self.terminate(Terminator::new(
            Exit::Branch(Bias::Unknown),
            &[has_more],
            edges,
        ));
        self.enter(done);
    }

    fn copy_byte(&mut self, to: Place, from: Place) {
        let byte = self.load(from, self.types.model.layout.byte, from.untyped_access());
        self.store(to, byte, to.untyped_access());
    }
}

impl<'u> FunctionLowering<'_, 'u> {
    fn register_of(&self, global: GlobalId) -> &'u str {
        (self.unit[global].register.as_deref()).expect("the variable is in a register")
    }
}
