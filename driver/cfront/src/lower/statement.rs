//! Statements. Dead ones are skipped unless a label inside may bring them to life.

use burg_ir::{self as ir, Edge, Node, Op, Terminator};

use super::function::FunctionLowering;
use super::place::Home;
use crate::tree::{Exit, ExprId, GuardId, LabelId, LocalId, Loop, Stmt, StmtId, Switch};

impl FunctionLowering<'_, '_> {
    pub fn statement(&mut self, statement: StmtId) {
        let (unit, lives) = (self.unit, self.lives());
        match unit[statement] {
            _ if self.is_full() => {}
            Stmt::Block(..) => self.block(statement, |_| {}),
            Stmt::If(ref arms, otherwise) => self.if_chain(arms, otherwise),
            Stmt::Loop(ref details) => self.loop_statement(details),
            Stmt::Switch(ref details) => self.switch(details),
            Stmt::Label(label) => self.label(label),
            _ if !self.is_live() => {}
            Stmt::Expr(expr) => self.evaluate(expr),
            Stmt::Initialize(local, init) => {
                self.locate(unit[local].at);
                self.initialize(local, init);
            }
            Stmt::Allocate {
                local,
                size,
                zeroed,
            } => self.allocate(local, size, zeroed),
            Stmt::Goto(label, from, at) => {
                self.stop_at(at);
                self.leave_guards(from, unit.common_guard(from, unit[label].guard));
                self.change_lives_for(label);
                let block = self.label_block(label);
                self.jump(block, &[]);
            }
            Stmt::IndirectGoto(target) => {
                self.locate(unit[target].at);
                let target = self.scalar(target);
                self.end_lives_before_computed_goto();
                self.indirect_jump(target);
            }
            Stmt::Return(value, guard, at) => {
                self.stop_at(at);
                let value = match (value, self.result_place()) {
                    (Some(value), Some(place)) => {
                        self.evaluate_into(place, self.result, value);
                        None
                    }
                    _ => value.map(|value| self.scalar(value)),
                };
                self.leave_guards(guard, None);
                self.leave(value);
            }
            Stmt::Leave(inner, outer) => self.leave_guards(inner, outer),
            Stmt::Arm(guard) => self.arm(guard),
            Stmt::Asm(ref asm) => self.asm(asm),
        }
        self.end_lives(lives);
    }

    /// Lowers a block, and then `last` as a part of it.
    pub fn block<T>(&mut self, block: StmtId, last: impl FnOnce(&mut Self) -> T) -> T {
        let Stmt::Block(ref statements, extent) = self.unit[block] else {
            unreachable!("the statement is a block")
        };
        let outer = self.open_scope(block);
        self.enter_extent(extent);
        statements.iter().for_each(|&inner| self.statement(inner));
        let result = last(self);
        self.leave_extent(extent);
        self.close_scope(block, outer);
        result
    }

    fn label(&mut self, label: LabelId) {
        let (is_case, guard) = (self.unit[label].name.is_none(), self.unit[label].guard);
        if is_case {
            self.enter_if_used(label);
        } else {
            let block = self.label_block(label);
            self.enter_anyway(block);
        }
        // Any jump may enter the scope of a cleanup, and a computed goto may leave one unannounced.
        if !is_case || guard.is_some() {
            self.record_due(guard);
        }
    }

    fn evaluate(&mut self, expr: ExprId) {
        if self.is_live() {
            self.locate(self.unit[expr].at);
            self.operand(expr);
        }
    }

    fn allocate(&mut self, local: LocalId, size: ExprId, zeroed: bool) {
        let Home::Dynamic { address, mark } = self.home(local) else {
            unreachable!("the array has a variable length")
        };
        self.locate(self.unit[local].at);
        let (size, align) = (self.scalar(size), self.local_align(local));
        let saved = self
            .builder
            .push(Node::new(Op::StackSave, self.pointer, &[]));
        self.store_pointer(mark, saved);
        let padded = match align.saturating_sub(self.types.model.layout.biggest_align) {
            0 => size,
            slack => self.with_constant(Op::Add, size, slack.into()),
        };
        let start = self.builder.unary(Op::Alloca, padded);
        let start = self.round_up(start, align);
        self.store_pointer(address, start);
        if zeroed {
            self.clear_bytes(super::place::Place::at(start, align), size);
        }
    }

    fn leave_guards(&mut self, inner: Option<GuardId>, outer: Option<GuardId>) {
        for guard in self.unit.guards(inner, outer) {
            match guard.exit {
                Exit::Nothing => {}
                Exit::Call(call, _) => {
                    self.record_due(guard.outer);
                    self.operand(call);
                }
                Exit::Release(local) => {
                    if let Home::Dynamic { mark, .. } = self.home(local) {
                        let mark = self.load_pointer(mark);
                        self.effect(Op::StackRestore, &[mark]);
                    }
                }
            }
        }
    }

    fn if_chain(&mut self, arms: &[(ExprId, StmtId)], last: Option<StmtId>) {
        let done = self.new_block();
        for (index, &(condition, body)) in arms.iter().enumerate() {
            let then = self.new_block();
            let otherwise = if index + 1 == arms.len() && last.is_none() {
                done
            } else {
                self.new_block()
            };
            self.locate(self.unit[condition].at);
            self.branch(condition, then, otherwise);
            self.enter(then);
            self.statement(body);
            if otherwise != done {
                self.jump(done, &[]);
                self.enter(otherwise);
            }
        }
        if let Some(last) = last {
            self.statement(last);
        }
        self.enter(done);
    }

    fn loop_statement(&mut self, details: &Loop) {
        if !self.is_live() && !details.contains_labels {
            return;
        }
        // Macros wrap statements in `do … while (0)`, which needs no block of its own.
        let runs_once = !details.tests_first
            && details.condition.and_then(|it| self.unit.as_int(it)) == Some(0);
        let top = (!runs_once).then(|| self.new_block());
        if let Some(top) = top {
            self.enter_anyway(top);
        }
        if let Some(condition) = details.condition.filter(|_| details.tests_first) {
            let body = self.new_block();
            self.loop_test(condition, body, details);
            self.enter(body);
        }
        self.statement(details.body);
        self.enter_if_used(details.continue_label);
        if let Some(step) = details.step {
            self.evaluate(step);
        }
        match (top, details.condition) {
            (Some(top), Some(condition)) if !details.tests_first => {
                self.loop_test(condition, top, details)
            }
            (Some(top), _) => self.jump(top, &[]),
            (None, _) => {}
        }
        self.enter_if_used(details.break_label);
    }

    fn loop_test(&mut self, condition: ExprId, body: ir::Block, details: &Loop) {
        let done = self.label_block(details.break_label);
        self.locate(self.unit[condition].at);
        self.branch(condition, body, done);
    }

    fn switch(&mut self, details: &Switch) {
        if self.is_live() {
            self.locate(self.unit[details.value].at);
            let terminator = self.dispatch(details);
            self.terminate(terminator);
        }
        self.statement(details.body);
        self.enter_if_used(details.break_label);
    }

    fn dispatch(&mut self, details: &Switch) -> Terminator {
        let value = self.scalar(details.value);
        let mask = self.builder.ty(value).mask();
        let mut edges = vec![Edge::from(
            self.label_block(details.default.unwrap_or(details.break_label)),
        )];
        let mut cases = Vec::with_capacity(details.cases.len());
        for case in &details.cases {
            let (low, high, edge) = (
                case.low as u128 & mask,
                case.high as u128 & mask,
                edges.len() as u32,
            );
            edges.push(self.label_block(case.label).into());
            // The IR reads the value as unsigned, which cuts a range in two at zero.
            if low > high {
                cases.extend([
                    ir::Case {
                        low,
                        high: mask,
                        edge,
                    },
                    ir::Case { low: 0, high, edge },
                ]);
            } else {
                cases.push(ir::Case { low, high, edge });
            }
        }
        if let Some(known) = self.builder[value].as_const() {
            let case = cases
                .iter()
                .find(|case| (case.low..=case.high).contains(&known));
            return Terminator::jump(edges.swap_remove(case.map_or(0, |case| case.edge as usize)));
        }
        cases.sort_unstable_by_key(|case| case.low);
        Terminator::new(ir::Exit::Switch(cases), &[value], edges)
    }
}
