//! Describes a function's scopes and variables for debuggers.
//!
//! The first scope has the parameters and the code that stores them. The body is always a second,
//! which tells the back end where the prologue ends.

use burg_ir::debug::{Place, Role, Scope, Variable};
use burg_ir::{self as ir, Access, Block, Slot, Terminator};

use super::describe::Spelled;
use super::function::FunctionLowering;
use super::place::Home;
use crate::source::Location;
use crate::tree::{Body, Global, Local, LocalId, Object, StmtId};

#[derive(Default)]
pub(super) struct Scoping {
    pub current: u32,
    /// Where every `return` goes, so that a debugger stops at the closing brace.
    pub exit: Option<Block>,
    /// The function's body, and how many of its first objects are parameters.
    body: Option<(StmtId, usize)>,
    /// What a statement writes so as to have code.
    marker: Option<Slot>,
}

impl FunctionLowering<'_, '_> {
    /// After the parameters have been received.
    pub fn begin_description(&mut self, global: &Global, body: &Body) {
        if !self.outer.options.debug_info {
            return;
        }
        let mut scope = Scope::default();
        let ty = Spelled::new(global.ty, global.typedef);
        scope.function = Some(self.outer.declaration(global.name, ty, global.at));
        for &(local, _) in &body.parameters {
            scope.variables.push(self.variable(local, Role::Parameter));
        }
        let is_named = |it: &&Variable| !it.declaration.name.is_empty();
        let named = scope.variables.iter().filter(is_named).count();
        self.scoping.body = Some((body.statement, named));
        self.builder.scopes = vec![scope, Scope::default()];
        self.scoping.current = 1;
        if self.outer.options.debug_locals {
            let (exit, result) = (self.new_block(), self.builder.signature.result_type());
            if result != ir::Type::Void {
                self.builder.add_param(exit, result);
            }
            self.scoping.exit = Some(exit);
        }
    }

    /// After the last `return`, and at the closing brace.
    pub fn end_description(&mut self) {
        if let Some(exit) = self.scoping.exit {
            self.enter(exit);
            let result = self.builder[exit].params.first().copied();
            self.terminate(Terminator::ret(result));
        }
        self.outer.describe_pending_types();
        for (array, count) in std::mem::take(&mut self.outer.descriptions.counts) {
            let variable = self.variable(count, Role::Count(array));
            self.builder.scopes[0].variables.push(variable);
        }
    }

    /// Starts the scope of a block if it needs one, and gives the scope around it.
    pub fn open_scope(&mut self, block: StmtId) -> u32 {
        let outer = self.scoping.current;
        if self.scoping.body.is_some_and(|(body, _)| body != block)
            && self.unit.outline.blocks.contains_key(&block)
        {
            let mut scope = Scope::default();
            scope.loc.scope = outer;
            self.scoping.current = self.builder.scopes.len() as u32;
            self.builder.scopes.push(scope);
        }
        outer
    }

    pub fn close_scope(&mut self, block: StmtId, outer: u32) {
        let (Some((body, parameters)), unit) = (self.scoping.body, self.unit) else {
            return;
        };
        let objects = unit.outline.blocks.get(&block).into_iter().flatten();
        for &object in objects.skip(if block == body { parameters } else { 0 }) {
            let variable = match object {
                Object::Automatic(local) => self.variable(local, Role::Plain),
                Object::Static(global) => {
                    if self.outer.options.debug_locals {
                        self.outer.keep_object(global);
                    }
                    self.outer.static_variable(global)
                }
            };
            let scope = &mut self.builder.scopes[self.scoping.current as usize];
            scope.variables.push(variable);
        }
        self.scoping.current = outer;
    }

    /// Locates a jump, which may need no instruction of its own, and gives it one to stop at.
    pub fn stop_at(&mut self, at: Location) {
        self.locate(at);
        if self.outer.options.debug_locals {
            let builder = &mut self.builder;
            let marker = *(self.scoping.marker).get_or_insert_with(|| builder.add_slot(1, 1));
            let zero = builder.constant(self.types.model.layout.byte, 0);
            let (address, mut access) = (builder.slot_address(marker, 0), Access::aligned(1));
            access.volatile = true;
            builder.store(address, zero, access);
        }
    }

    fn variable(&mut self, local: LocalId, role: Role) -> Variable {
        let Local {
            name,
            ty,
            typedef,
            at,
            ..
        } = self.unit[local];
        let declaration = self.outer.declaration(name, Spelled::new(ty, typedef), at);
        let place = match self.outer.options.debug_locals {
            true => self.described_place(local),
            false => Place::Unknown,
        };
        Variable::new(declaration, role, place)
    }

    fn described_place(&mut self, local: LocalId) -> Place {
        let (align, model) = (self.local_align(local), &self.types.model);
        match self.home(local) {
            Home::Slot(slot) if align > model.layout.biggest_align => Place::Slot(slot, align),
            Home::Slot(slot) => Place::Slot(slot, 1),
            Home::Dynamic { address, .. } => Place::Indirect(address),
            Home::At(address) => {
                let slot = (self.builder).add_slot(model.pointer.size, model.pointer.align);
                self.store_pointer(slot, address);
                Place::Indirect(slot)
            }
        }
    }
}
