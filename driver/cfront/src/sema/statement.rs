//! Statements: blocks, loops, switches, labels and jumps.

use super::Sema;
use super::conversion::Purpose;
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::token::Name;
use crate::tree::{
    Case, Entry, Exit, ExprId, ExprKind, Extent, ExtentId, Guard, GuardId, Label, LabelId, LocalId,
    Loop, Stmt, StmtId, Switch,
};
use crate::types::Type;

const RETURN_TYPE: Warning = Warning::on("return-type").required();

pub(crate) struct OpenBlock {
    first_statement: usize,
    scope: u32,
    guard: Option<GuardId>,
    extent: ExtentId,
}

/// A loop or switch whose body is being read.
pub(super) enum Construct {
    Loop(LoopLabels),
    Switch(OpenSwitch),
}

#[derive(Clone, Copy)]
pub(crate) struct LoopLabels {
    break_label: LabelId,
    continue_label: LabelId,
    label_count: u32,
}

pub(super) struct OpenSwitch {
    value: ExprId,
    cases: Vec<Case>,
    default: Option<LabelId>,
    break_label: LabelId,
}

impl Sema<'_> {
    pub fn begin_block(&mut self) -> OpenBlock {
        let scope = self.scopes.depth;
        self.scopes.enter();
        let outer = self.state().extent;
        let extent = self.unit.add_extent(Extent {
            outer,
            depth: outer.map_or(0, |outer| self.unit[outer].depth + 1),
            objects: Vec::new(),
            entry: Entry::Start,
        });
        let state = self.state();
        state.extent = Some(extent);
        OpenBlock {
            extent,
            first_statement: state.statements.len(),
            scope,
            guard: state.guard,
        }
    }

    pub fn end_block(&mut self, block: OpenBlock) -> StmtId {
        if let Some(leave) = self.leave_guards(&block) {
            self.append(leave);
        }
        self.gather(&block)
    }

    fn leave_guards(&mut self, block: &OpenBlock) -> Option<StmtId> {
        let inner = std::mem::replace(&mut self.state().guard, block.guard);
        (inner != block.guard).then(|| self.unit.add_stmt(Stmt::Leave(inner, block.guard)))
    }

    fn gather(&mut self, block: &OpenBlock) -> StmtId {
        self.check_locals_used();
        let statements = self
            .state()
            .statements
            .drain(block.first_statement..)
            .collect();
        let statement = self.unit.add_stmt(Stmt::Block(statements, block.extent));
        self.state().extent = self.unit[block.extent].outer;
        if self.unit[block.extent].entry == Entry::Case {
            for object in std::mem::take(&mut self.unit[block.extent].objects) {
                self.confine_to_block(object);
            }
        }
        self.outline_block(statement);
        self.scopes.leave_to(block.scope);
        statement
    }

    /// Makes an object live only as long as the open block.
    pub(super) fn confine_to_block(&mut self, object: LocalId) {
        if let Some(extent) = self.function.as_ref().and_then(|it| it.extent) {
            self.unit[extent].objects.push(object);
        }
    }

    pub fn append(&mut self, statement: StmtId) {
        self.state().statements.push(statement);
    }

    /// Outside a function there is nothing to run, and whatever asked for it has been diagnosed.
    pub(super) fn emit(&mut self, statement: Stmt) {
        if let Some(function) = &mut self.function {
            function.statements.push(self.unit.add_stmt(statement));
        }
    }

    pub(super) fn push_guard(&mut self, exit: Exit, at: Location) {
        let Some(function) = &mut self.function else {
            return;
        };
        let outer = function.guard;
        let depth = outer.map_or(0, |outer| self.unit[outer].depth + 1);
        let is_cleanup = matches!(exit, Exit::Call(..));
        let due = match is_cleanup {
            true => function.cleanups.len() as u32 + 1,
            false => outer.map_or(0, |outer| self.unit[outer].due),
        };
        let guard = self.unit.add_guard(Guard {
            outer,
            depth,
            at,
            exit,
            due,
        });
        function.guard = Some(guard);
        if is_cleanup {
            function.cleanups.push(guard);
            self.emit(Stmt::Arm(guard));
        }
    }

    /// What `alloca` gives lasts until the function returns, so the arrays of variable length that
    /// lie above it must too.
    pub(super) fn keep_stack(&mut self) {
        let mut next = self.function.as_ref().and_then(|function| function.guard);
        while let Some(guard) = next {
            let guard = &mut self.unit[guard];
            if let Exit::Release(_) = guard.exit {
                guard.exit = Exit::Nothing;
            }
            next = guard.outer;
        }
    }

    /// `may_be_value` says that the statement could end a statement expression.
    pub fn expression_statement(&mut self, expr: ExprId, may_be_value: bool) {
        let expr = self.value(expr);
        if !may_be_value {
            self.check_result_used(expr);
        }
        self.emit(Stmt::Expr(expr));
        let state = self.state();
        state.last_expression = state.statements.last().copied();
    }

    pub fn begin_statement_expression(&mut self, at: Location) -> OpenBlock {
        let block = self.begin_block();
        self.push_guard(Exit::Nothing, at);
        block
    }

    pub fn end_statement_expression(&mut self, block: OpenBlock, at: Location) -> ExprId {
        let state = self.state();
        let last = state
            .last_expression
            .filter(|last| state.statements[block.first_statement..].last() == Some(last));
        state
            .statements
            .truncate(state.statements.len() - usize::from(last.is_some()));
        let value = last.and_then(|last| match self.unit[last] {
            Stmt::Expr(value) => Some(value),
            _ => None,
        });
        let leave = self.leave_guards(&block);
        let statements = self.gather(&block);
        self.node(
            ExprKind::Statements(statements, value, leave),
            value.map_or(Type::VOID, |value| self.ty(value)),
            at,
        )
    }

    pub fn if_statement(&mut self, arms: Vec<(ExprId, StmtId)>, otherwise: Option<StmtId>) {
        self.emit(Stmt::If(arms.into(), otherwise));
    }

    /// A label without a name, under the guards now in force.
    fn label_here(&mut self, at: Location) -> LabelId {
        let (guard, extent) = (self.state().guard, self.state().extent);
        self.unit.add_label(Label {
            name: None,
            at,
            defined: true,
            guard,
            extent,
        })
    }

    pub fn begin_loop(&mut self, at: Location) {
        let (break_label, continue_label) = (self.label_here(at), self.label_here(at));
        let state = self.state();
        state.constructs.push(Construct::Loop(LoopLabels {
            break_label,
            continue_label,
            label_count: state.label_count,
        }));
    }

    pub fn end_loop_body(&mut self) -> LoopLabels {
        match self.state().constructs.pop() {
            Some(Construct::Loop(labels)) => labels,
            _ => unreachable!("loops and switches end in the order that they began"),
        }
    }

    pub fn loop_statement(
        &mut self,
        labels: LoopLabels,
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
        tests_first: bool,
    ) {
        let LoopLabels {
            break_label,
            continue_label,
            label_count,
        } = labels;
        let step = step.map(|step| self.value(step));
        let contains_labels = self.state().label_count != label_count;
        self.emit(Stmt::Loop(Box::new(Loop {
            condition,
            step,
            body,
            tests_first,
            contains_labels,
            break_label,
            continue_label,
        })));
    }

    pub fn begin_switch(&mut self, value: ExprId) {
        let mut value = self.promote(value);
        let at = self.unit[value].at;
        if !self.types().is_integer(self.ty(value)) {
            value = self.wrong_type(value, at, "'switch' needs an integer");
        }
        let break_label = self.label_here(at);
        self.state().constructs.push(Construct::Switch(OpenSwitch {
            value,
            cases: Vec::new(),
            default: None,
            break_label,
        }));
    }

    pub fn end_switch(&mut self, body: StmtId) {
        let Some(Construct::Switch(OpenSwitch {
            value,
            mut cases,
            default,
            break_label,
        })) = self.state().constructs.pop()
        else {
            unreachable!("loops and switches end in the order that they began")
        };
        let order = self.case_order(self.ty(value));
        cases.sort_by_key(|case| order(case.low));
        for pair in cases
            .windows(2)
            .filter(|pair| order(pair[0].high) >= order(pair[1].low))
        {
            self.clash(
                self.unit[pair[1].label].at,
                format!("duplicate case value {}", pair[1].low),
                self.unit[pair[0].label].at,
            );
        }
        self.emit(Stmt::Switch(Box::new(Switch {
            value,
            cases,
            default,
            body,
            break_label,
        })));
    }

    /// A key that sorts the values of `ty`.
    fn case_order(&self, ty: Type) -> impl Fn(i128) -> i128 + use<> {
        let flip = if self.types().is_signed(ty) {
            0
        } else {
            i128::MIN
        };
        move |value| value ^ flip
    }

    fn open_switch(&mut self) -> Option<&mut OpenSwitch> {
        self.state()
            .constructs
            .iter_mut()
            .rev()
            .find_map(|construct| match construct {
                Construct::Switch(switch) => Some(switch),
                Construct::Loop(_) => None,
            })
    }

    /// Places a label of the innermost switch, and gives it with the type of the switch.
    fn switch_label(&mut self, keyword: &str, at: Location) -> Option<(LabelId, Type)> {
        let Some(&mut OpenSwitch {
            value, break_label, ..
        }) = self.open_switch()
        else {
            self.error(at, format!("'{keyword}' is not inside a switch"));
            return None;
        };
        let label = self.label_here(at);
        self.check_entry(self.unit[break_label].guard, label, at);
        self.note_entry(self.unit[break_label].extent, label, Entry::Case);
        self.state().label_count += 1;
        self.emit(Stmt::Label(label));
        Some((label, self.ty(value)))
    }

    pub fn case_label(&mut self, low: ExprId, high: Option<ExprId>, at: Location) {
        let Some((label, ty)) = self.switch_label("case", at) else {
            return;
        };
        let Some(low) = self.case_value(low, ty) else {
            return;
        };
        let Some(high) = high.map_or(Some(low), |high| self.case_value(high, ty)) else {
            return;
        };
        let order = self.case_order(ty);
        if order(low) > order(high) {
            self.tolerate(at, "the case range is empty");
        } else if let Some(switch) = self.open_switch() {
            switch.cases.push(Case { low, high, label });
        }
    }

    fn case_value(&mut self, expr: ExprId, ty: Type) -> Option<i128> {
        let expr = self.value(expr);
        self.fold(expr, crate::constant::Reads::Constexpr);
        self.integer_constant(expr)?;
        let converted = self.convert(expr, ty);
        self.unit.as_int(converted)
    }

    pub fn default_label(&mut self, at: Location) {
        let Some((label, _)) = self.switch_label("default", at) else {
            return;
        };
        if let Some(earlier) = self
            .open_switch()
            .and_then(|switch| switch.default.replace(label))
        {
            self.clash(
                at,
                "more than one 'default' in a switch".into(),
                self.unit[earlier].at,
            );
        }
    }

    fn new_named_label(&mut self, name: Name, at: Location) -> LabelId {
        self.unit.add_label(Label {
            name: Some(name),
            at,
            defined: false,
            guard: None,
            extent: None,
        })
    }

    pub fn declare_local_label(&mut self, name: Name, at: Location) {
        let label = self.new_named_label(name, at);
        self.scopes.labels.bind(name, label, at, self.scopes.depth);
    }

    fn label_named(&mut self, name: Name, at: Location) -> LabelId {
        let local = self.scopes.labels.get(name).map(|binding| binding.meaning);
        local
            .or(self.state().labels.get(&name).copied())
            .unwrap_or_else(|| {
                let label = self.new_named_label(name, at);
                self.state().labels.insert(name, label);
                label
            })
    }

    pub fn named_label(&mut self, name: Name, at: Location) {
        let label = self.label_named(name, at);
        if self.unit[label].defined {
            return self.clash(
                at,
                format!("duplicate label {}", self.quote(name)),
                self.unit[label].at,
            );
        }
        self.unit[label] = Label {
            name: Some(name),
            at,
            defined: true,
            guard: self.state().guard,
            extent: self.state().extent,
        };
        self.state().label_count += 1;
        self.emit(Stmt::Label(label));
    }

    pub fn label_address(&mut self, name: Name, at: Location) -> ExprId {
        if !self.in_function() {
            return self.invalid(at, "a label's address can be taken only inside a function");
        }
        let label = self.label_named(name, at);
        self.state().indirect_targets.push(label);
        let ty = self.unit.types.pointer_to(Type::VOID);
        self.node(ExprKind::LabelAddress(label), ty, at)
    }

    fn jump(&mut self, label: LabelId, at: Location) {
        let guard = self.state().guard;
        self.emit(Stmt::Goto(label, guard, at));
    }

    pub fn goto(&mut self, name: Name, at: Location) {
        let label = self.label_named(name, at);
        let state = self.state();
        state.gotos.push((label, state.guard, state.extent, at));
        self.jump(label, at);
    }

    pub fn indirect_goto(&mut self, target: ExprId) {
        let pointer = self.unit.types.pointer_to(Type::VOID);
        let target = self.value(target);
        let target = match self.types().is_pointer_like(self.ty(target)) {
            true => target,
            false => self.assign_to(pointer, target, Purpose::Assignment),
        };
        self.emit(Stmt::IndirectGoto(target));
    }

    pub fn break_statement(&mut self, at: Location) {
        match self.state().constructs.last() {
            Some(
                &(Construct::Loop(LoopLabels { break_label, .. })
                | Construct::Switch(OpenSwitch { break_label, .. })),
            ) => {
                self.jump(break_label, at);
            }
            None => self.error(at, "'break' is not inside a loop or switch"),
        }
    }

    pub fn continue_statement(&mut self, at: Location) {
        let label = self
            .state()
            .constructs
            .iter()
            .rev()
            .find_map(|construct| match construct {
                Construct::Loop(labels) => Some(labels.continue_label),
                Construct::Switch(_) => None,
            });
        match label {
            Some(label) => self.jump(label, at),
            None => self.error(at, "'continue' is not inside a loop"),
        }
    }

    pub fn return_statement(&mut self, value: Option<ExprId>, at: Location) {
        let result = self.state().result;
        let value = match (value, self.types().is_void(result)) {
            (Some(value), false) => Some(self.assign_to(result, value, Purpose::Return)),
            (Some(value), true) => {
                let value = self.value(value);
                match self.types().is_void(self.ty(value)) {
                    true => self.extension(at, "returning a void expression"),
                    false => self.warn(
                        RETURN_TYPE,
                        at,
                        "'return' with a value in a function that returns 'void'",
                    ),
                }
                self.emit(Stmt::Expr(value));
                None
            }
            (None, false) if self.standard() > crate::preprocess::Standard::C89 => {
                self.warn(
                    RETURN_TYPE,
                    at,
                    format!(
                        "'return' without a value in a function that returns {}",
                        self.show(result)
                    ),
                );
                None
            }
            (None, _) => None,
        };
        let guard = self.state().guard;
        self.emit(Stmt::Return(value, guard, at));
    }

    /// No jump may enter the scope of a variably modified type, nor a statement expression.
    fn check_entry(&mut self, from: Option<GuardId>, label: LabelId, at: Location) {
        let to = self.unit[label].guard;
        let barrier = self
            .unit
            .guards(to, self.unit.common_guard(from, to))
            .find(|it| !matches!(it.exit, Exit::Call(..)));
        if let Some(barrier) = barrier {
            self.error(
                at,
                "cannot jump into a variably modified type's scope or a statement expression",
            );
            self.note(barrier.at, "it begins here");
        }
    }

    fn note_entry(&mut self, from: Option<ExtentId>, label: LabelId, how: Entry) {
        let entered: Vec<_> = (self.unit.extents_left(self.unit[label].extent, from)).collect();
        for extent in entered {
            self.unit[extent].entry = how.max(self.unit[extent].entry);
        }
    }

    pub(super) fn check_jumps(&mut self) {
        let mut targets = std::mem::take(&mut self.state().indirect_targets);
        targets.sort_unstable_by_key(|&label| usize::from(label));
        targets.dedup();
        let gotos = std::mem::take(&mut self.state().gotos);
        for label in gotos
            .iter()
            .map(|goto| goto.0)
            .chain(targets.iter().copied())
        {
            if !std::mem::replace(&mut self.unit[label].defined, true) {
                self.error(
                    self.unit[label].at,
                    format!(
                        "the label {} is not defined",
                        self.quote(self.unit[label].name)
                    ),
                );
            }
        }
        for (label, guard, extent, at) in gotos {
            self.check_entry(guard, label, at);
            self.note_entry(extent, label, Entry::Goto);
        }
        for &label in &targets {
            self.note_entry(None, label, Entry::ComputedGoto);
        }
        self.state().indirect_targets = targets;
    }
}
