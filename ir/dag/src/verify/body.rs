//! The structure of a function: each node stands in one place that dominates its uses, and each
//! terminator has the operands, edges and labels that its kind needs.

use rustc_hash::FxHashSet;

use super::typing::Typing;
use super::{
    Check, Stage, VerifyError, check_align, check_extent, check_kind, check_scalar, require,
};
use crate::cfg::{Cfg, Dominators};
use crate::id::{Id, IdVec};
use crate::{
    Block, Case, Effect, Exit, Function, Inlining, Loc, Module, Op, Symbol, SymbolKind, Type, Value,
};

pub(super) fn check(module: &Module, function: &Function, stage: Stage) -> Result<(), VerifyError> {
    let at = |block, value| {
        move |message| {
            let error = VerifyError {
                block,
                value,
                ..VerifyError::new(message)
            };
            error.within(module, function.symbol)
        }
    };
    let typing = Typing {
        module,
        function,
        stage,
    };
    check_outline(typing).map_err(at(None, None))?;

    let cfg = Cfg::new(function);
    let mut body = Body {
        typing,
        dominators: Dominators::new(&cfg),
        places: IdVec::filled(None, function.value_count()),
        call_sites: vec![false; function.calls.len()],
        free_labels: function.labels.iter().copied().collect(),
    };
    // Whatever dominates a use comes earlier in this order, so one walk is enough.
    for &block in &cfg.order {
        body.check_params(block).map_err(at(Some(block), None))?;
        let mut producer = None;
        for &value in &function[block].nodes {
            let checked = body.check_node(block, value, &mut producer);
            checked.map_err(at(Some(block), Some(value)))?;
        }
        body.check_terminator(block)
            .map_err(at(Some(block), None))?;
    }
    Ok(())
}

/// Checks what must hold before the function's graph can be walked.
fn check_outline(typing: Typing) -> Check {
    let Typing {
        module, function, ..
    } = typing;
    check_kind(module, function.symbol, SymbolKind::Function)?;
    let pointer = function.pointer();
    require!(
        pointer == module.layout.pointer,
        "its pointers are {pointer}, unlike the module's"
    );
    check_loc(module, function.loc, 0)?;
    super::debug::check_function(module, function)?;
    check_align(function.attributes.align.max(1))?;
    for slot in function.slots.values() {
        check_extent(&module.layout, slot.size, slot.align)?;
    }
    for &label in &function.labels {
        check_kind(module, label, SymbolKind::Label)?;
    }

    let signature = &function.signature;
    typing.check_signature(signature)?;
    let ends_list = (signature.variadic).is_none_or(|n| n as usize == signature.params.len());
    require!(ends_list, "it has a parameter after the `...`");
    let attributes = &function.attributes;
    if attributes.handler.is_some() {
        let is_plain = signature.params.is_empty() && signature.result.is_none();
        require!(is_plain, "a handler has no parameters and no result");
        let is_kept = module[function.symbol].used;
        require!(is_kept, "a handler must be `used`");
    }
    let is_whole = attributes.handler.is_some() || attributes.naked;
    require!(
        !is_whole || attributes.inlining == Inlining::Never,
        "a handler or a naked function needs `inline=never`"
    );
    require!(!function.blocks.is_empty(), "it has no entry block");
    for (block, data) in function.blocks.iter() {
        for target in data.terminator.successors() {
            let exists = target.index() < function.blocks.len();
            require!(exists, "{block} leads to {target}, which does not exist");
        }
    }
    Ok(())
}

/// `scopes` is the number of scopes that it may name.
pub(super) fn check_loc(module: &Module, loc: Loc, scopes: usize) -> Check {
    let has_scope = (loc.scope as usize) < scopes.max(1);
    require!(has_scope, "there is no scope {} here", loc.scope);
    let is_known = loc.line == 0 || (loc.file as usize) < module.files.len();
    require!(is_known, "there is no file {}", loc.file);
    Ok(())
}

struct Body<'a> {
    typing: Typing<'a>,
    dominators: Dominators,
    /// The block of each node that the walk has passed.
    places: IdVec<Value, Option<Block>>,
    /// Which call sites a node has claimed.
    call_sites: Vec<bool>,
    /// The function's labels that no edge has yet.
    free_labels: FxHashSet<Symbol>,
}

impl Body<'_> {
    fn check_exists(&self, value: Value) -> Check {
        require!(value.index() < self.places.len(), "{value} does not exist");
        Ok(())
    }

    fn place(&mut self, block: Block, value: Value) -> Check {
        let earlier = self.places[value].replace(block);
        require!(earlier.is_none(), "{value} stands in two places");
        Ok(())
    }

    fn check_uses(&self, block: Block, uses: impl Iterator<Item = Value>) -> Check {
        for (number, value) in (1..).zip(uses) {
            self.check_exists(value)?;
            let op = self.typing.function[value].op();
            if op.effect() == Effect::Floating {
                self.typing.check_node(value)?;
                continue;
            }
            let dominates =
                self.places[value].is_some_and(|home| self.dominators.dominates(home, block));
            require!(
                dominates,
                "operand {number} ({op}) is not defined on every path to here"
            );
        }
        Ok(())
    }

    fn check_params(&mut self, block: Block) -> Check {
        let Typing {
            module,
            function,
            stage,
        } = self.typing;
        let params = &function[block].params;
        for &param in params {
            self.check_exists(param)?;
            require!(
                function[param].op() == Op::Param,
                "parameter {param} is not a Param"
            );
            check_scalar(&module.layout, function.ty(param))?;
            self.place(block, param)?;
        }
        if block == function.entry() && stage == Stage::Portable {
            let expected = function.signature.value_types(function.pointer());
            self.typing
                .check_types("the entry block", params, expected)?;
        }
        Ok(())
    }

    /// `producer` is the node that the latest `Output`s belong to, with their numbers.
    fn check_node(
        &mut self,
        block: Block,
        value: Value,
        producer: &mut Option<(Value, FxHashSet<u32>)>,
    ) -> Check {
        self.check_exists(value)?;
        let function = self.typing.function;
        let (op, number) = (function[value].op(), function[value].number());
        match op {
            Op::Call | Op::VaArg => {
                let claimed = self.call_sites.get_mut(number as usize);
                let is_own = claimed.is_some_and(|claimed| !std::mem::replace(claimed, true));
                require!(is_own, "{op} needs a call site of its own");
            }
            Op::Asm => require!(
                (number as usize) < function.asms.len(),
                "Asm has no details"
            ),
            _ => {
                let stands = op != Op::Param && op.effect() != Effect::Floating;
                require!(stands, "{op} cannot stand among a block's nodes");
            }
        }
        self.check_uses(block, function.args(value).iter().copied())?;
        self.typing.check_node(value)?;
        check_loc(
            self.typing.module,
            function.loc_of(value),
            function.scopes.len(),
        )?;

        match (op, producer.as_mut()) {
            (Op::Output, None) => return Err("Output does not directly follow an Asm".into()),
            (Op::Output, Some((source, taken))) => {
                require!(taken.insert(number), "output {number} is taken twice");
                self.typing.check_output(*source, value)?;
            }
            _ => {
                let yields =
                    op == Op::Asm || (op == Op::Call && self.typing.stage == Stage::Machine);
                *producer = yields.then(|| (value, FxHashSet::default()));
            }
        }
        self.place(block, value)
    }

    fn check_terminator(&mut self, block: Block) -> Check {
        let typing = self.typing;
        let function = typing.function;
        let terminator = &function[block].terminator;
        let (args, edges) = (&terminator.args[..], &terminator.edges);
        self.check_uses(block, terminator.uses())?;
        check_loc(typing.module, function[block].loc, function.scopes.len())?;

        let (name, operand, count) = match &terminator.exit {
            Exit::Unreachable => ("unreachable", None, 0),
            Exit::Jump => ("jump", None, 1),
            Exit::Branch(_) => ("branch", Some(Type::Bool), 2),
            Exit::Switch(cases) => {
                let ty = args.first().map(|&arg| function.ty(arg));
                let ty = ty
                    .filter(|ty| ty.is_int())
                    .ok_or("switch needs an integer")?;
                check_cases(cases, ty, edges.len())?;
                ("switch", Some(ty), edges.len().max(1))
            }
            Exit::Goto(labels) => {
                let are_free = labels.iter().all(|label| self.free_labels.remove(label));
                require!(are_free, "a label is used twice, or is not this function's");
                ("goto", Some(function.pointer()), labels.len())
            }
            Exit::Return => {
                let result = function.signature.result_type();
                ("return", (result != Type::Void).then_some(result), 0)
            }
        };
        if terminator.exit == Exit::Return && typing.stage == Stage::Machine {
            typing.check_scalars(args)?;
        } else {
            typing.check_types(name, args, operand)?;
        }
        require!(
            edges.len() == count,
            "{name} needs {count} edges, and has {}",
            edges.len()
        );

        for edge in edges {
            require!(
                edge.block != function.entry(),
                "an edge leads to the entry block"
            );
            let params = &function[edge.block].params;
            params
                .iter()
                .try_for_each(|&param| self.check_exists(param))?;
            let expected = params.iter().map(|&param| function.ty(param));
            typing.check_types("an edge", &edge.args, expected)?;
        }
        Ok(())
    }
}

fn check_cases(cases: &[Case], ty: Type, edges: usize) -> Check {
    for &Case { low, high, edge } in cases {
        require!(
            low <= high && high <= ty.mask(),
            "{low}..{high} is not a range of {ty}"
        );
        require!((edge as usize) < edges, "case {low} has no edge");
    }
    for pair in cases.windows(2) {
        let low = pair[1].low;
        require!(
            pair[0].high < low,
            "case {low} overlaps or precedes the one before it"
        );
    }
    Ok(())
}
