//! Turns IR values into labelled trees, as [`cut`](super::cut) has decided, and keeps track of
//! the register that holds each root.

use burg_expand::Key;
use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Effect, Function, Node, Op, Slot, Type, Value};

use super::cut::{self, Fate, Usage};
use crate::code::Unit;
use crate::code::explain::Cover;
use crate::code::lowered::{LocalSymbol, LocalSymbols};
use crate::code::mir::{Operand, VReg};
use crate::code::reduce::Reducer;
use crate::model::forest::{NodeId, Register, TreeNode};

pub struct Trees<'a> {
    pub unit: &'a Unit<'a>,
    pub function: &'a Function,
    pub reducer: Reducer,
    pub symbols: &'a mut LocalSymbols,
    pub usage: IdVec<Value, Usage>,
    /// The register of each root and parameter, and the header of the loop that defines it.
    pub held: IdVec<Value, Option<(VReg, Option<Block>)>>,
    /// The header of the innermost loop around the block being selected.
    pub header: Option<Block>,
    /// In a static frame, the slots that stay on the stack.
    pub stacked: Option<[Slot; 2]>,
    /// The slot for the arguments of calls, which moves with the stack pointer. So no two trees share
    /// its address.
    pub outgoing: Slot,
    /// The address and type of the place that the tree being built stores to.
    pub place: Option<(Value, Type, NodeId)>,
}

impl Trees<'_> {
    /// Gives a value a new register.
    pub fn define(&mut self, value: Value) -> VReg {
        let vreg = self.reducer.code.vregs.push(self.function.ty(value));
        self.held[value] = Some((vreg, self.header));
        vreg
    }

    /// Emits the tree of a root.
    pub fn emit(&mut self, value: Value) {
        let (function, machine) = (self.function, self.unit.machine);
        if let Some(whole) = cut::whole_of(function, machine, value) {
            let (low, header) = self.held[whole].expect("a definition comes before its uses");
            let half = VReg::new(low.index() + usize::from(function[value].op() == Op::High));
            return self.held[value] = Some((half, header));
        }
        self.reducer.forest.clear();
        self.reducer.loc = self.function.loc_of(value);
        self.reducer.forest.implied.order = self.function[value].order();
        let node = self.operator(value, false);
        self.explain(node);
        match self.function.ty(value) {
            _ if cut::has_two_results(&function[value], machine) => {
                self.held[value] = Some((self.reducer.halves(node)[0], self.header));
            }
            Type::Void => self.reducer.statement(node, &[]),
            _ => self.held[value] = Some((self.reducer.value(node), self.header)),
        }
    }

    /// Emits whatever brings an operand into a register of its own type. A constant is loaded
    /// afresh, as its user will want it in a particular place.
    pub fn in_register(&mut self, value: Value) -> VReg {
        let anchor = self.reducer.constants.anchor;
        if self.is_floating(value) {
            self.reducer.constants.anchor = None;
        }
        self.reducer.forest.clear();
        let node = self.operand(value, false);
        self.explain(node);
        let vreg = self.reducer.value(node);
        self.reducer.constants.anchor = anchor;
        let ty = self.function.ty(value);
        if self.reducer.code.vregs[vreg] == ty {
            return vreg;
        }
        let narrow = self.reducer.code.vregs.push(ty);
        self.reducer.copy(narrow, vreg);
        narrow
    }

    /// Notes the cover of the tree that is about to be emitted, if that is asked for.
    pub fn explain(&mut self, node: NodeId) {
        let (forest, machine) = (&self.reducer.forest, self.unit.machine);
        if self.unit.options.explain && forest.node(node).register == Register::None {
            let mut cover = Cover {
                machine,
                forest,
                leaf: &|leaf| self.unit.spell_leaf(self.symbols, leaf),
                lines: String::new(),
            };
            let has_two = forest.op(node).halves().is_some();
            cover.write(
                node,
                machine.goal(if has_two { Type::Void } else { forest.ty(node) }),
                0,
            );
            self.reducer.code.covers.push(cover.lines);
        }
    }

    pub fn is_floating(&self, value: Value) -> bool {
        self.function[value].op().effect() == Effect::Floating
    }

    /// The tree of an operand.
    pub fn operand(&mut self, value: Value, is_address: bool) -> NodeId {
        let (node, usage) = (&self.function[value], self.usage[value]);
        if self.is_floating(value) {
            return match self.held[value] {
                Some((base, _)) => (self.reducer.forest).register(node.ty(), Register::Live(base)),
                None => self.constant(value, node),
            };
        }
        if usage.fate == Fate::Inner || usage.repeats && (is_address || usage.fate == Fate::Unused)
        {
            return self.operator(value, is_address);
        }
        let (vreg, header) = self.held[value].expect("a definition comes before its uses");
        self.usage[value].uses = usage.uses.saturating_sub(1);
        let register = match usage.uses == 1 && header == self.header {
            true => Register::Dying(vreg),
            false => Register::Live(vreg),
        };
        self.reducer.forest.register(node.ty(), register)
    }

    fn operator(&mut self, value: Value, is_address: bool) -> NodeId {
        let node = self.function[value];
        let (mut op, ty) = (node.op(), node.ty());
        let mut kids = [NodeId::default(); 3];
        match (op, node.args()) {
            (Op::Store, &[address, stored]) => {
                let at = self.operand(address, true);
                self.place = Some((address, self.function.ty(stored), at));
                let stored = self.operand(stored, false);
                self.place = None;
                return self.reducer.forest.store(at, stored);
            }
            (Op::Load, &[address]) => match self.place {
                Some((place, stored, at)) if (place, stored) == (address, ty) => {
                    return self.reducer.forest.push(TreeNode {
                        is_place: true,
                        ..TreeNode::new(op, ty, &[at])
                    });
                }
                _ => kids[0] = self.operand(address, true),
            },
            (Op::LoadCode, &[address]) => kids[0] = self.operand(address, true),
            // A tie takes the last operand.
            (Op::Select, &[condition, then, otherwise])
                if self.rank(value, then) < self.rank(value, otherwise)
                    && self.rank(value, then) == 0
                    && let Some(opposite) = self.opposite(condition, ty) =>
            {
                kids = [
                    opposite,
                    self.operand(otherwise, false),
                    self.operand(then, false),
                ];
            }
            (_, args) => {
                let abilities = self.unit.machine.abilities();
                let is_address = is_address
                    && op == Op::Add
                    && cut::may_fold_terms(self.function, abilities, value);
                for (kid, &arg) in kids.iter_mut().zip(args) {
                    *kid = self.operand(arg, is_address);
                }
                if let Some(mirrored) = op.mirrored()
                    && self.rank(value, args[0]) > self.rank(value, args[1])
                {
                    kids.swap(0, 1);
                    op = mirrored;
                }
            }
        }
        self.reducer.forest.add(op, ty, &kids[..node.args().len()])
    }

    /// The tree of the opposite of a comparison of integers, if a `Select` of that type takes it.
    fn opposite(&mut self, condition: Value, ty: Type) -> Option<NodeId> {
        let node = self.function[condition];
        let (op, &[a, b]) = (node.op().negated()?, node.args()) else {
            return None;
        };
        let key = Key::comparing(Op::Select, ty, op, self.function.ty(a));
        (key.from.is_int() && self.unit.machine.tables.plan.covers(key)).then(|| {
            let kids = [self.operand(a, false), self.operand(b, false)];
            self.reducer.forest.add(op, Type::Bool, &kids)
        })
    }

    /// Constants go right. What comes from the parameter that the result is passed to goes left,
    /// where a tie reuses its register, so that the edge needs no copy.
    fn rank(&self, user: Value, operand: Value) -> u8 {
        let param = self.usage[user].becomes;
        match self.function[operand].op() {
            Op::Const => 2,
            _ => u8::from(!param.is_some_and(|param| self.comes_from(operand, param, 3))),
        }
    }

    fn comes_from(&self, value: Value, param: Value, depth: u8) -> bool {
        let node = &self.function[value];
        let through = |&arg: &Value| self.comes_from(arg, param, depth - 1);
        value == param
            || depth > 0 && node.effect() == Effect::Pure && node.args().iter().any(through)
    }

    fn constant(&mut self, value: Value, node: &Node) -> NodeId {
        let (op, ty) = (node.op(), node.ty());
        let (constants, forest) = (&self.reducer.constants, &mut self.reducer.forest);
        let is_shared = constants.anchor.is_some_and(|anchor| {
            constants.is_hoisting || constants.loaded.contains_key(&(anchor, value))
        });
        let marked = |tree| TreeNode {
            constant: Some(value),
            register: if is_shared {
                Register::Shared
            } else {
                Register::None
            },
            ..tree
        };
        let Some(bits) = node.as_const() else {
            let symbol = node
                .as_symbol()
                .map(|(symbol, offset)| Operand::Symbol(symbol, offset));
            let slot = || {
                node.as_slot()
                    .map(|(slot, offset)| Operand::Slot(slot, offset))
            };
            let leaf = symbol
                .or_else(slot)
                .expect("a floating node is a constant or an address");
            let is_local = matches!(leaf, Operand::Symbol(symbol, _) if self.unit.is_local(self.symbols, symbol));
            let is_static = matches!((leaf, self.stacked), (Operand::Slot(slot, _), Some(stacked)) if !stacked.contains(&slot));
            let tree = TreeNode {
                is_local: is_local || is_static,
                ..TreeNode::leaf(if is_static { Op::Addr } else { op }, ty, leaf)
            };
            let is_outgoing = matches!(leaf, Operand::Slot(slot, _) if slot == self.outgoing);
            return forest.push(match is_outgoing && constants.anchor.is_some() {
                true => tree,
                false => marked(tree),
            });
        };
        if let Ok(number) = i64::try_from(ty.signed(bits)) {
            let leaf = TreeNode::leaf(op, ty, Operand::Imm(number));
            let is_covered = ty.is_int() || {
                let plain = forest.push(leaf);
                forest.total(plain).is_some()
            };
            if is_covered {
                return forest.push(marked(leaf));
            }
        }
        let symbol = Operand::Symbol(self.symbols.intern(LocalSymbol::Pool(ty, bits)), 0);
        let address = forest.push(TreeNode {
            is_local: true,
            ..TreeNode::leaf(self.unit.pool_address, self.function.pointer(), symbol)
        });
        forest.push(marked(TreeNode::new(Op::Load, ty, &[address])))
    }
}
