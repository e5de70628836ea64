//! Cuts each block's dag into trees.
//!
//! A value with one use, in its own block, joins its user's tree, unless that would move it over
//! a call or move a load over a write. A comparison is repeated in each user, and so is address
//! arithmetic that an addressing mode does for nothing. Every other value is the root of a tree.

use std::ops::Range;

use burg_ir::id::IdVec;
use burg_ir::{Block, Effect, Exit, Function, Node, Op, Shape, Value};

use crate::code::Placement;
use crate::model::Machine;
use crate::model::machine::Abilities;

/// The depth at which a tree is cut, to bound recursion and the registers that it holds.
const DEEPEST: u8 = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fate {
    /// It is not computed in its own right.
    #[default]
    Unused,
    /// It is computed into a register, or executed, where it stands.
    Root,
    /// It is part of the tree of its one user.
    Inner,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub fate: Fate,
    /// It is repeated wherever it is an address or a condition.
    pub repeats: bool,
    /// The uses that take it from a register.
    pub uses: u32,
    /// The uses as an address, while they are being counted.
    address_uses: u32,
    /// Some use is outside the loop that computes it, or is an argument of an edge.
    is_carried: bool,
    feeds_edge: bool,
    /// The block parameter that it, or something computed from it, is passed to.
    pub becomes: Option<Value>,
    /// Where the tree of its last counted user is emitted, and how deep in it that is.
    site: Site,
}

/// A point of emission.
#[derive(Clone, Copy, Debug, Default)]
struct Site {
    /// Changes at each block and each call.
    region: u32,
    /// Changes at each write too.
    epoch: u32,
    depth: u8,
    /// The innermost loop, by its header.
    header: Option<Block>,
}

/// The site of a user that is repeated, so that its operands must be roots.
const ANYWHERE: u32 = 0;

/// Whether the node is an instruction that leaves two halves, which `Trunc` and `High` then name.
pub fn has_two_results(node: &Node, machine: &Machine) -> bool {
    node.op().halves().is_some()
        || is_wide(node, machine) && matches!(node.op().shape(), Shape::Unary(_) | Shape::Binary(_))
}

#[inline]
fn is_wide(node: &Node, machine: &Machine) -> bool {
    node.ty().is_int() && !machine.holds(node.ty())
}

/// The node with two results, if the value is one of them.
#[inline]
pub fn whole_of(function: &Function, machine: &Machine, value: Value) -> Option<Value> {
    let node = &function[value];
    let whole = matches!(node.op(), Op::Trunc | Op::High).then(|| node.args()[0])?;
    has_two_results(&function[whole], machine).then_some(whole)
}

pub fn run(
    function: &Function,
    placement: &Placement,
    machine: &'static Machine,
    ports: Range<u64>,
) -> IdVec<Value, Usage> {
    let mut cutter = Cutter {
        function,
        machine,
        ports,
        abilities: machine.abilities(),
        extended: None,
        usage: IdVec::filled(Usage::default(), function.value_count()),
    };
    let mut here = Site::default();
    // In postorder every use is seen before its definition.
    for &block in placement.cfg.order.iter().rev() {
        here.header = (placement.loops.innermost(block)).map(|id| placement.loops.all[id].header);
        (here.region, here.epoch) = (here.region + 1, here.epoch + 1);
        cutter.extended = None;
        let terminator = &function[block].terminator;
        let edges = terminator.edges.iter();
        for (&arg, &param) in
            edges.flat_map(|edge| edge.args.iter().zip(&function[edge.block].params))
        {
            cutter.usage[arg].feeds_edge = true;
            cutter.usage[arg].becomes.get_or_insert(param);
            cutter.count(
                arg,
                Site {
                    region: ANYWHERE,
                    ..here
                },
                false,
            );
        }
        for &arg in &terminator.args {
            cutter.count(arg, here, matches!(terminator.exit, Exit::Branch(_)));
        }
        for &value in function[block].nodes.iter().rev() {
            // What a push writes is no object that a load could read.
            if function[value].effect() == Effect::Writes && function[value].op() != Op::Push {
                here.epoch += 1;
                here.region += u32::from(matches!(function[value].op(), Op::Call | Op::Asm));
            }
            cutter.decide(value, here);
        }
        for &param in &function[block].params {
            cutter.usage[param].uses += cutter.usage[param].address_uses;
        }
    }
    cutter.usage
}

/// Whether an address that is this sum may take in the sums and shifts among its terms.
pub fn may_fold_terms(function: &Function, abilities: &Abilities, sum: Value) -> bool {
    abilities.indexed_offset || function[function[sum].args()[1]].op() != Op::Const
}

struct Cutter<'a> {
    function: &'a Function,
    machine: &'a Machine,
    ports: Range<u64>,
    abilities: &'a Abilities,
    /// The volatile load that the node just decided extends.
    extended: Option<Value>,
    usage: IdVec<Value, Usage>,
}

impl Cutter<'_> {
    #[inline]
    fn count(&mut self, value: Value, site: Site, is_address: bool) {
        let usage = &mut self.usage[value];
        usage.is_carried |= usage.uses + usage.address_uses > 0 && usage.site.header != site.header;
        usage.site = site;
        *(if is_address {
            &mut usage.address_uses
        } else {
            &mut usage.uses
        }) += 1;
    }

    fn decide(&mut self, value: Value, here: Site) {
        let (node, mut usage) = (&self.function[value], self.usage[value]);
        let (total, effect) = (usage.uses + usage.address_uses, node.effect());
        if total == 0 && effect != Effect::Writes {
            return;
        }
        // The extension of a load goes only where the load can follow. If that is volatile and
        // stands just before, the two stay where they are as one.
        let is_extension =
            matches!(node.op(), Op::Zext | Op::Sext) && node.ty() <= self.abilities.narrowest;
        let load = (node.args().first().copied())
            .filter(|&it| is_extension && self.function[it].op() == Op::Load);
        let is_extended = self.extended == Some(value);
        self.extended = load.filter(|&it| self.function[it].access().volatile);
        let can_sink = match load.map_or(effect, |it| self.function[it].effect()) {
            _ if is_extended => true,
            Effect::Pure | Effect::Faults => usage.site.region == here.region,
            Effect::Reads => usage.site.region == here.region && usage.site.epoch == here.epoch,
            // Reading it ended an epoch, so nothing with an effect lies between.
            Effect::Writes if node.op() == Op::Load && self.is_port(node.args()[0]) => {
                usage.site.region == here.region && usage.site.epoch + 1 == here.epoch
            }
            _ => false,
        };
        let is_inner = if has_two_results(node, self.machine)
            || whole_of(self.function, self.machine, value).is_some()
        {
            false
        } else {
            // No register holds the wide operand of an instruction, so each user has its own.
            is_wide(node, self.machine)
                || total == 1 && can_sink && (usage.site.depth < DEEPEST || node.op().is_compare())
        };
        usage.repeats = !is_inner && self.repeats(value, &usage, here);
        if !usage.repeats {
            usage.uses = total;
        }
        usage.fate = match is_inner {
            true => Fate::Inner,
            false if usage.repeats && usage.uses == 0 => Fate::Unused,
            false => Fate::Root,
        };
        self.usage[value] = usage;

        let site = match usage.fate {
            Fate::Inner => Site {
                depth: usage.site.depth + 1,
                ..usage.site
            },
            _ if usage.repeats => Site {
                region: ANYWHERE,
                ..here
            },
            _ => here,
        };
        let is_address = usage.address_uses > 0 && usage.fate != Fate::Root;
        for (index, &arg) in self.function.args(value).iter().enumerate() {
            let is_address = match node.op() {
                Op::Load | Op::LoadCode | Op::Store | Op::Prefetch => index == 0,
                Op::Add => is_address && may_fold_terms(self.function, self.abilities, value),
                _ => self.function[arg].op().is_compare(),
            };
            self.count(arg, site, is_address);
            if effect == Effect::Pure && self.usage[arg].becomes.is_none() {
                self.usage[arg].becomes = usage.becomes;
            }
            // A repeated user may be anywhere, so no use of its operands is known to be the last.
            if usage.repeats && usage.address_uses > 1 {
                self.count(arg, site, is_address);
            }
        }
    }

    fn is_port(&self, address: Value) -> bool {
        (self.function[address].as_const()).is_some_and(|it| self.ports.contains(&(it as u64)))
    }

    fn repeats(&self, value: Value, usage: &Usage, here: Site) -> bool {
        let node = &self.function[value];
        let constant = |index: usize| self.function[node.args()[index]].as_const();
        let is_local = usage.uses == 0 && !usage.is_carried && usage.site.header == here.header;
        let scales_by =
            |shift: u128| shift < 8 && self.abilities.index_scales.contains(&(1 << shift));
        usage.address_uses > 0
            && match node.op() {
                Op::Add if constant(1).is_some() => !usage.feeds_edge,
                Op::Add => is_local && scales_by(0),
                Op::Shl => is_local && constant(1).is_some_and(scales_by),
                Op::Zext if self.abilities.byte_index => {
                    let index = &self.function[node.args()[0]];
                    index.ty().bits() == 8 && index.effect() != Effect::Writes
                }
                op => op.is_compare(),
            }
    }
}
