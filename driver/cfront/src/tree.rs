//! The typed tree that semantic analysis builds and lowering reads.
//!
//! Nodes live in the arenas of a [`Unit`]. Every conversion, lvalue load and array decay is
//! explicit, and pointer arithmetic is already scaled to bytes, so lowering decides nothing about C.

mod declaration;
mod expression;
mod statement;

use std::ops::{Index, IndexMut};

pub(crate) use declaration::*;
pub(crate) use expression::*;
pub(crate) use statement::*;

use crate::types::{BitField, Types};

macro_rules! arenas {
    ($($id:ident => $arena:ident: $item:ty, $add:ident;)*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub(crate) struct $id(u32);

        impl From<$id> for usize {
            fn from(id: $id) -> usize {
                id.0 as usize
            }
        }

        impl Index<$id> for Unit {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$arena[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$arena[id.0 as usize]
            }
        }

        impl Unit {
            pub fn $add(&mut self, item: $item) -> $id {
                self.$arena.push(item);
                $id(self.$arena.len() as u32 - 1)
            }
        }
    )*};
}

arenas! {
    ExprId => exprs: Expr, add_expr;
    ListId => lists: Box<[ExprId]>, add_list;
    StmtId => stmts: Stmt, add_stmt;
    LocalId => locals: Local, add_local;
    GlobalId => globals: Global, add_global;
    LabelId => labels: Label, add_label;
    GuardId => guards: Guard, add_guard;
    ExtentId => extents: Extent, add_extent;
    StringId => strings: Box<[u32]>, add_string;
    InitId => initializers: Vec<Store>, add_initializer;
    TypedefId => typedefs: Typedef, add_typedef;
}

/// How many nodes a function or a static object counts as.
const GLOBAL_WEIGHT: usize = 16;

/// How many expressions and statements a unit had.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    exprs: usize,
    stmts: usize,
}

/// A checked translation unit.
pub(crate) struct Unit {
    pub types: Types,
    exprs: Vec<Expr>,
    lists: Vec<Box<[ExprId]>>,
    stmts: Vec<Stmt>,
    pub locals: Vec<Local>,
    pub globals: Vec<Global>,
    pub labels: Vec<Label>,
    guards: Vec<Guard>,
    extents: Vec<Extent>,
    /// The code units of string literals, each with its terminator.
    strings: Vec<Box<[u32]>>,
    initializers: Vec<Vec<Store>>,
    /// The text of `asm` declarations at file scope.
    pub assembly: Vec<String>,
    /// What another file defines may lie at address 0.
    pub null_externals: bool,
    /// Kept only for debuggers, as is the outline.
    typedefs: Vec<Typedef>,
    pub outline: Outline,
    /// What strings, initializers and the names of members count for in [`Self::size`].
    pub contents: usize,
}

impl Unit {
    pub fn new(types: Types) -> Self {
        Self {
            types,
            exprs: Vec::new(),
            lists: Vec::new(),
            stmts: Vec::new(),
            locals: Vec::new(),
            globals: Vec::new(),
            labels: Vec::new(),
            guards: Vec::new(),
            extents: Vec::new(),
            strings: Vec::new(),
            initializers: Vec::new(),
            assembly: Vec::new(),
            null_externals: false,
            typedefs: Vec::new(),
            outline: Outline::default(),
            contents: 0,
        }
    }

    /// The memory that it takes, in nodes.
    pub fn size(&self) -> usize {
        let declared = self.globals.len() * GLOBAL_WEIGHT + self.locals.len() + self.types.count();
        self.exprs.len() + self.stmts.len() + declared + self.contents
    }

    pub fn mark(&self) -> Mark {
        Mark {
            exprs: self.exprs.len(),
            stmts: self.stmts.len(),
        }
    }

    /// Forgets the expressions made since `mark`, unless a statement may hold one.
    pub fn drop_expressions(&mut self, mark: Mark) {
        if self.stmts.len() == mark.stmts {
            self.exprs.truncate(mark.exprs);
        }
    }

    pub fn global_ids(&self) -> impl Iterator<Item = GlobalId> + use<> {
        (0..self.globals.len() as u32).map(GlobalId)
    }

    /// Whether the expression designates an object.
    pub fn is_lvalue(&self, expr: ExprId) -> bool {
        match self[expr].kind {
            ExprKind::Member { base, .. } => self.is_lvalue(base),
            ExprKind::Global(_) | ExprKind::Deref(_) => !self.types.is_function(self[expr].ty),
            ExprKind::Local(_) | ExprKind::String(_) | ExprKind::Literal(..) => true,
            _ => false,
        }
    }

    /// The innermost guard that is in force at both points.
    pub fn common_guard(&self, mut a: Option<GuardId>, mut b: Option<GuardId>) -> Option<GuardId> {
        while a != b {
            let (first, second) = (self[a?], self[b?]);
            if first.depth >= second.depth {
                a = first.outer;
            } else {
                b = second.outer;
            }
        }
        a
    }

    /// The guards from `inner` out to, but not including, `outer`.
    pub fn guards(
        &self,
        inner: Option<GuardId>,
        outer: Option<GuardId>,
    ) -> impl Iterator<Item = Guard> {
        let chain = std::iter::successors(inner, |&guard| self[guard].outer);
        chain
            .take_while(move |&guard| Some(guard) != outer)
            .map(|guard| self[guard])
    }

    /// The blocks that are around the first place and not around the second, from the inside out.
    pub fn extents_left(
        &self,
        mut from: Option<ExtentId>,
        mut to: Option<ExtentId>,
    ) -> impl Iterator<Item = ExtentId> {
        std::iter::from_fn(move || {
            let left = from?;
            while let Some(deeper) = to.filter(|&it| self[it].depth > self[left].depth) {
                to = self[deeper].outer;
            }
            from = self[left].outer;
            (to != Some(left)).then_some(left)
        })
    }

    /// The function that a callee names.
    pub fn direct_callee(&self, callee: ExprId) -> Option<GlobalId> {
        let ExprKind::Address(function) = self[callee].kind else {
            return None;
        };
        let ExprKind::Global(global) = self[function].kind else {
            return None;
        };
        Some(global)
    }

    /// The value of an expression that has been folded to an integer.
    pub fn as_int(&self, expr: ExprId) -> Option<i128> {
        match self[expr].kind {
            ExprKind::Int(value) => Some(value.get()),
            _ => None,
        }
    }

    /// The bit-field that the expression designates or takes its value from.
    pub fn bit_field(&self, expr: ExprId) -> Option<BitField> {
        match self[expr].kind {
            ExprKind::Member { bits, .. } => bits,
            ExprKind::Load(inner)
            | ExprKind::Assign(inner, _)
            | ExprKind::Comma(_, inner)
            | ExprKind::Old(inner)
            | ExprKind::Update { target: inner, .. } => self.bit_field(inner),
            ExprKind::Let { body, .. } | ExprKind::Statements(_, Some(body), _) => {
                self.bit_field(body)
            }
            _ => None,
        }
    }
}
