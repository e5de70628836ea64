//! A function: its nodes, blocks and stack slots in flat arenas.
//!
//! A node is part of the function while a block lists it or, if it is floating, while such a
//! node uses it. Passes leave the others behind in the arena.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::debug::Scope;
use crate::id::{Id, IdVec};
use crate::{
    Access, Block, CallSite, Effect, Exit, InlineAsm, Node, Op, Signature, Slot, Symbol,
    Terminator, Type, Value,
};

/// A place in the source. Line 0 means that it is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Loc {
    /// A position in [`Module::files`](crate::Module::files).
    pub file: u32,
    /// The line, from 1.
    pub line: u32,
    /// A position in [`Function::scopes`], or 0 if there are none.
    #[doc(hidden)]
    pub scope: u32,
}

impl Loc {
    /// That line of that file.
    pub fn new(file: u32, line: u32) -> Self {
        let scope = 0;
        Self { file, line, scope }
    }
}

/// A basic block.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[doc(hidden)]
pub struct BlockData {
    /// Its `Param` nodes, which the edges into it define.
    pub params: Vec<Value>,
    /// Its other nodes, in the order of their effects, each after its operands.
    pub nodes: Vec<Value>,
    /// How it ends.
    pub terminator: Terminator,
    /// Where its terminator comes from.
    pub loc: Loc,
}

/// Memory that lasts as long as a call of its function, and starts unspecified.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct SlotData {
    /// The size in bytes.
    pub size: u64,
    /// The alignment in bytes.
    pub align: u32,
}

/// What the program says about inlining a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inlining {
    /// Nothing.
    #[default]
    Unstated,
    /// It is declared `inline`.
    Hint,
    /// Inline it wherever that is possible, at any level.
    Always,
    /// Never inline it.
    Never,
}

/// A kind of function that the processor enters between any two instructions of another. It
/// leaves every register as it found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Handler {
    /// It admits further interrupts, on a machine where that is the custom.
    Interrupt,
    /// It leaves interrupts masked as the processor has masked them.
    Signal,
}

/// Facts about a function's body.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attributes {
    /// Whether to inline it.
    pub inlining: Inlining,
    /// It calls a function that can return twice, such as `setjmp`, so no two of its values
    /// may share a place in the frame and it is never inlined.
    pub calls_setjmp: bool,
    /// It converts between addresses and integers, so an address that it computes from that of
    /// one object may lie in another.
    pub integer_addresses: bool,
    /// Its calls are not counted for a profiler, even when those of others are.
    pub no_profile: bool,
    /// The optimizer keeps it small at every level.
    pub for_size: bool,
    /// It handles interrupts. It then has no parameters and no result, its symbol is
    /// [`used`](crate::SymbolData::used), and it is [never](Inlining::Never) inlined.
    pub handler: Option<Handler>,
    /// It gets no prologue, epilogue or return instruction. It is [never](Inlining::Never) inlined.
    pub naked: bool,
    /// The least alignment of its code in bytes, or 0.
    pub align: u32,
}

/// The definition of a function, which [`Module::build`](crate::Module::build) starts.
///
/// A [`Value`], [`Block`] or [`Slot`] belongs to the function that made it. Giving it to another
/// may panic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    /// Its name.
    pub symbol: Symbol,
    /// Its parameters and result.
    #[doc(hidden)]
    pub signature: Arc<Signature>,
    /// Facts about its body.
    pub attributes: Attributes,
    /// The labels whose addresses are taken: see [`Terminator::goto`]. A function with
    /// labels is never copied.
    pub labels: Vec<Symbol>,
    /// Where it is defined.
    pub loc: Loc,
    /// Its description for debuggers, if it has one.
    #[doc(hidden)]
    pub scopes: Vec<Scope>,
    #[doc(hidden)]
    pub blocks: IdVec<Block, BlockData>,
    #[doc(hidden)]
    pub slots: IdVec<Slot, SlotData>,
    #[doc(hidden)]
    pub calls: Vec<CallSite>,
    #[doc(hidden)]
    pub asms: Vec<InlineAsm>,
    pointer: Type,
    nodes: IdVec<Value, Node>,
    locs: IdVec<Value, Loc>,
    floating: FxHashMap<Node, Value>,
}

impl Function {
    /// A function whose entry block has its parameters and nothing else.
    #[doc(hidden)]
    pub fn new(symbol: Symbol, signature: Arc<Signature>, pointer: Type) -> Self {
        let mut function = Self {
            symbol,
            signature: signature.clone(),
            attributes: Attributes::default(),
            labels: Vec::new(),
            loc: Loc::default(),
            scopes: Vec::new(),
            blocks: IdVec::default(),
            slots: IdVec::default(),
            calls: Vec::new(),
            asms: Vec::new(),
            pointer,
            nodes: IdVec::default(),
            locs: IdVec::default(),
            floating: FxHashMap::default(),
        };
        let entry = function.add_block();
        for ty in signature.value_types(pointer) {
            function.add_param(entry, ty);
        }
        function
    }

    /// The block where a call starts. No edge leads to it.
    #[inline]
    pub fn entry(&self) -> Block {
        Block::new(0)
    }

    /// The type of addresses.
    #[inline]
    pub fn pointer(&self) -> Type {
        self.pointer
    }

    /// Adds an empty block that ends in [`Terminator::unreachable`].
    pub fn add_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    /// Adds a parameter to a block.
    pub fn add_param(&mut self, block: Block, ty: Type) -> Value {
        let param = self.add_node(Node::new(Op::Param, ty, &[]), Loc::default());
        self.blocks[block].params.push(param);
        param
    }

    /// Adds memory that lasts as long as a call of the function, and starts unspecified.
    pub fn add_slot(&mut self, size: u64, align: u32) -> Slot {
        self.slots.push(SlotData { size, align })
    }

    /// Adds a node that is in no block yet. Equal floating nodes are the same value.
    #[inline]
    #[doc(hidden)]
    pub fn add_node(&mut self, node: Node, loc: Loc) -> Value {
        let mut push = |loc| {
            self.locs.push(loc);
            self.nodes.push(node)
        };
        match node.op().effect() {
            Effect::Floating => {
                *(self.floating.entry(node)).or_insert_with(|| push(Loc::default()))
            }
            _ => push(loc),
        }
    }

    /// Adds a `Call` or `VaArg` that is in no block yet.
    #[doc(hidden)]
    pub fn add_call(&mut self, op: Op, site: CallSite, loc: Loc) -> Value {
        let node = Node::new(op, site.signature.result_type(), &[]);
        self.calls.push(site);
        self.add_node(node.with_number(self.calls.len() as u32 - 1), loc)
    }

    /// Adds an `Asm` that is in no block yet.
    #[doc(hidden)]
    pub fn add_asm(&mut self, asm: InlineAsm, loc: Loc) -> Value {
        let node = Node::new(Op::Asm, Type::Void, &[]).with_number(self.asms.len() as u32);
        self.asms.push(asm);
        self.add_node(node, loc)
    }

    /// The constant with the low bits of `bits`. For a float, see
    /// [`DataLayout::float_bits`](crate::DataLayout::float_bits).
    pub fn constant(&mut self, ty: Type, bits: u128) -> Value {
        self.add_node(Node::constant(ty, bits), Loc::default())
    }

    /// The integer constant `value`, wrapped to the type.
    pub fn int(&mut self, ty: Type, value: i64) -> Value {
        self.constant(ty, i128::from(value) as u128)
    }

    /// The address of a symbol, plus an offset.
    pub fn symbol_address(&mut self, symbol: Symbol, offset: i64) -> Value {
        let node = Node::symbol_address(Op::Addr, self.pointer, symbol, offset);
        self.add_node(node, Loc::default())
    }

    /// The address of a slot, plus an offset.
    pub fn slot_address(&mut self, slot: Slot, offset: i64) -> Value {
        let node = Node::slot_address(self.pointer, slot, offset);
        self.add_node(node, Loc::default())
    }

    /// One more than the index of the last value, for sizing tables.
    #[doc(hidden)]
    #[inline]
    pub fn value_count(&self) -> usize {
        self.nodes.len()
    }

    /// The type of a value.
    #[inline]
    pub fn ty(&self, value: Value) -> Type {
        self.nodes[value].ty()
    }

    /// Where a node comes from.
    #[inline]
    #[doc(hidden)]
    pub fn loc_of(&self, value: Value) -> Loc {
        self.locs[value]
    }

    /// All the operands of a node.
    #[inline]
    #[doc(hidden)]
    pub fn args(&self, value: Value) -> &[Value] {
        let node = &self.nodes[value];
        match node.op() {
            Op::Call | Op::VaArg => &self.calls[node.number() as usize].args,
            Op::Asm => &self.asms[node.number() as usize].args,
            _ => node.args(),
        }
    }

    /// All the operands of a node, to change.
    #[inline]
    #[doc(hidden)]
    pub fn args_mut(&mut self, value: Value) -> &mut [Value] {
        let node = &mut self.nodes[value];
        match node.op() {
            Op::Call | Op::VaArg => &mut self.calls[node.number() as usize].args,
            Op::Asm => &mut self.asms[node.number() as usize].args,
            _ => node.args_mut(),
        }
    }

    /// The details of a `Call` or `VaArg`.
    #[doc(hidden)]
    pub fn call_site(&self, value: Value) -> &CallSite {
        debug_assert!(matches!(self[value].op(), Op::Call | Op::VaArg));
        &self.calls[self.nodes[value].number() as usize]
    }

    /// The details of an `Asm`.
    #[doc(hidden)]
    pub fn asm(&self, value: Value) -> &InlineAsm {
        debug_assert_eq!(self[value].op(), Op::Asm);
        &self.asms[self.nodes[value].number() as usize]
    }

    /// Changes what a value computes. Neither the old node nor the new may be floating.
    #[inline]
    #[doc(hidden)]
    pub fn replace(&mut self, value: Value, node: Node) {
        debug_assert!(self[value].effect() != Effect::Floating);
        debug_assert!(node.effect() != Effect::Floating);
        self.nodes[value] = node;
    }

    /// Adapts the function to another module, which has other ids for its symbols and files.
    /// Alias classes are forgotten, since two modules need not agree on them.
    pub(crate) fn transplant(&mut self, symbols: &IdVec<Symbol, Symbol>, first_file: u32) {
        let rename = |symbol: &mut Symbol| *symbol = symbols[*symbol];
        self.labels.iter_mut().for_each(rename);
        self.loc.file += first_file;
        for block in self.blocks.values_mut() {
            block.loc.file += first_file;
            if let Exit::Goto(labels) = &mut block.terminator.exit {
                labels.iter_mut().for_each(rename);
            }
        }
        self.floating.clear();
        for value in self.nodes.ids() {
            let node = &mut self.nodes[value];
            if let Some((symbol, offset)) = node.as_symbol() {
                *node = Node::symbol_address(node.op(), node.ty(), symbols[symbol], offset);
            } else if node.op().accesses_memory() {
                let alias = 0;
                *node = node.with_access(Access {
                    alias,
                    ..node.access()
                });
            }
            if node.effect() == Effect::Floating {
                self.floating.insert(*node, value);
            } else {
                self.locs[value].file += first_file;
            }
        }
    }
}

#[doc(hidden)]
impl Index<Value> for Function {
    type Output = Node;

    #[inline]
    fn index(&self, value: Value) -> &Node {
        &self.nodes[value]
    }
}

#[doc(hidden)]
impl Index<Block> for Function {
    type Output = BlockData;

    #[inline]
    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block]
    }
}

#[doc(hidden)]
impl IndexMut<Block> for Function {
    #[inline]
    fn index_mut(&mut self, block: Block) -> &mut BlockData {
        &mut self.blocks[block]
    }
}

#[doc(hidden)]
impl Index<Slot> for Function {
    type Output = SlotData;

    fn index(&self, slot: Slot) -> &SlotData {
        &self.slots[slot]
    }
}
