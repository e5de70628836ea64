//! Writes machine code: a line for each instruction, with its meaning in a comment.

use std::fmt::Write;

use burg_ir::Type;
use burg_ir::id::Id;

use crate::code::lowered::Lowered;
use crate::code::mir::{Code, Constraint, Inst, Kind, Operand, Role};
use crate::model::register::{Reg, RegSet};
use crate::steps::emit::File;

fn join<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(",")
}

struct Writer<'a> {
    unit: &'a File<'a>,
    lowered: &'a Lowered,
    code: &'a Code,
}

/// `written` is what allocation changed, if it is done.
pub fn function(unit: &File, lowered: &Lowered, code: &Code, written: RegSet, out: &mut String) {
    let writer = Writer {
        unit,
        lowered,
        code,
    };
    let symbol = lowered.function.symbol;
    _ = writeln!(
        out,
        "\nfunction {} // {}",
        symbol.index(),
        unit.names[symbol]
    );
    _ = writeln!(out, "values({})", join(code.vregs.values()));
    _ = writeln!(out, "spills({})", join(code.spills.values()));
    _ = writeln!(out, "written({})", writer.registers(written));
    for &id in &code.order {
        let block = &code.blocks[id];
        let (params, next, args) = (
            join(&block.params),
            join(&block.successors),
            join(&block.args),
        );
        let (exits, frequency, depth) = (block.exits, block.frequency, block.depth);
        _ = writeln!(
            out,
            "block({id},{exits},{frequency},{depth}) params({params}) next({next}) args({args})"
        );
        for inst in &block.insts {
            _ = writeln!(
                out,
                "    {:72} // {}",
                writer.inst(inst),
                writer.meaning(inst)
            );
        }
    }
}

impl Writer<'_> {
    fn register(&self, register: Reg) -> &'static str {
        let all = self.unit.machine.tables.registers.all;
        all.get(usize::from(register.0))
            .map_or("-", |info| info.name)
    }

    fn registers(&self, set: RegSet) -> String {
        join(set.iter().map(|register| self.register(register)))
    }

    fn inst(&self, inst: &Inst) -> String {
        let mut words = vec![match inst.kind {
            Kind::Decl(id) => format!("inst({})", id.0),
            Kind::Asm(number) => format!("asm({number})"),
            Kind::Copy => "copy".to_owned(),
            Kind::Part => "part".to_owned(),
            Kind::Entry => "entry".to_owned(),
            Kind::Return => "return".to_owned(),
        }];
        words.extend(
            self.code
                .operands(inst)
                .iter()
                .map(|&operand| self.operand(operand)),
        );
        let clobbers = self.code.clobbered(inst);
        words.extend(
            (!clobbers.is_empty()).then(|| format!("clobbers({})", self.registers(clobbers))),
        );
        words.extend(inst.constant.then(|| "constant".to_owned()));
        words.extend(
            (inst.loc.line != 0).then(|| format!("at({},{})", inst.loc.file, inst.loc.line)),
        );
        words.join(" ")
    }

    fn operand(&self, operand: Operand) -> String {
        let with_role = |role, vreg, ty, rest: String| match role {
            Role::Use => format!("use({vreg},{ty},{rest})"),
            Role::Def => format!("def({vreg},{ty},{rest})"),
            Role::EarlyDef => format!("early({vreg},{ty},{rest})"),
            Role::Modify(source) => format!("modify({vreg},{ty},{rest},{source})"),
            Role::EarlyModify(source) => format!("early-modify({vreg},{ty},{rest},{source})"),
        };
        match operand {
            Operand::Reg(operand) => {
                let allowed = match operand.constraint {
                    Constraint::Class(class) => {
                        self.unit.machine.tables.registers.class(class).name
                    }
                    Constraint::Fixed(register) => self.register(register),
                };
                let place = format!("{allowed},{}", self.register(operand.reg));
                with_role(operand.role, operand.vreg, operand.ty, place)
            }
            Operand::Spilled {
                vreg,
                role,
                ty,
                slot,
            } => with_role(role, vreg, ty, format!("-,{slot}")),
            Operand::Physical(register) => format!("physical({})", self.register(register)),
            Operand::Imm(value) => format!("number({value})"),
            Operand::Symbol(symbol, offset) => format!("symbol({},{offset})", symbol.index()),
            Operand::Slot(slot, offset) => format!("slot({slot},{offset})"),
            Operand::Block(block) => format!("label({block})"),
            Operand::Mode { decl, ty, len } => format!("rule({},{ty},{len})", decl.0),
            Operand::Frame(..) => unreachable!("the frame is not laid out yet"),
        }
    }

    fn spell(&self, operand: Operand, is_read: bool) -> String {
        match operand {
            Operand::Reg(operand) => match (self.register(operand.reg), operand.role) {
                ("-", Role::Modify(source) | Role::EarlyModify(source)) if is_read => {
                    source.to_string()
                }
                ("-", _) => operand.vreg.to_string(),
                (name, _) => name.to_owned(),
            },
            Operand::Spilled { slot, .. } => slot.to_string(),
            Operand::Physical(register) => self.register(register).to_owned(),
            leaf => self.unit.spell_leaf(&self.lowered.symbols, leaf),
        }
    }

    fn meaning(&self, inst: &Inst) -> String {
        let (machine, operands) = (self.unit.machine, self.code.operands(inst));
        let all = || join(operands.iter().map(|&operand| self.spell(operand, true)));
        match inst.kind {
            Kind::Decl(id) => {
                let ty = match operands.first() {
                    Some(Operand::Reg(first)) => first.ty,
                    Some(&(Operand::Spilled { ty, .. } | Operand::Mode { ty, .. })) => ty,
                    _ => Type::Void,
                };
                let text = machine.meaning(id, ty, operands, &|operand, is_read| {
                    self.spell(operand, is_read)
                });
                format!("{text}  (line {})", machine.decl(id).line)
            }
            Kind::Copy => all().replace(',', " = "),
            Kind::Part => format!("part {}", all()),
            Kind::Entry => format!("parameters {}", all()),
            Kind::Return => format!("return {}", all()),
            Kind::Asm(_) => "inline assembly".to_owned(),
        }
    }
}
