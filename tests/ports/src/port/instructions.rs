//! A random description, whose templates are in the language of the simulator's assembler.
//!
//! A declaration is first written plainly, with `$a`, `$b` and `$v` for operands in registers.
//! [`Writer::declare`] then chooses its constraints, and states each both to the compiler and, in
//! the template, to the simulator.

use burg_ir::Type::{self, F32, F64, I8};

use super::declaration::{Constraints, Plain};
use super::{Class, Dice, Flaw, Port, Registers};

struct Writer<'a> {
    dice: &'a mut Dice,
    port: &'a Port,
    word: Type,
    lines: Vec<String>,
    /// The chance in percent of each optional instruction.
    richness: u32,
    /// That of each constraint on an instruction.
    quirks: u32,
    /// That of each constraint on one which frames and jumps are made of.
    frame_quirks: u32,
    /// That of an instruction's having two addresses and not three.
    ties: u32,
    has_codes: bool,
    has_delay_slots: bool,
}

pub(super) fn describe(dice: &mut Dice, port: &Port) -> String {
    let (stack, registers) = (&port.stack, &port.registers);
    let quirks = dice.pick(&[0, 5, 15, 30]);
    let mut writer = Writer {
        word: port.layout.pointer,
        lines: Vec::new(),
        richness: dice.pick(&[0, 25, 25, 50, 70]),
        quirks,
        // A porter promises a movable frame only if its instructions destroy nothing.
        frame_quirks: quirks * u32::from(!stack.movable && dice.percent(60)),
        ties: dice.pick(&[0, 0, 50, 100, 100]),
        has_codes: dice.percent(45),
        has_delay_slots: !stack.pushes_link && !port.convention.pushes && dice.percent(35),
        dice,
        port,
    };
    writer.modes();
    writer.transfers();
    writer.integers();
    writer.floats();
    writer.branches();
    writer.jumps();
    writer.calls();
    writer.shared_rules();

    let classes = registers.classes.iter().map(Class::declaration);
    format!(
        "    name MACHINE;\n    longest {};\n    registers {{ {} reserved [{}]; }}\n    {}\n",
        port.longest,
        Vec::from_iter(classes).join(" "),
        Registers::RESERVED.join(", "),
        writer.lines.join("\n    "),
    )
}

/// Constraints.
impl Writer<'_> {
    fn wants(&mut self) -> bool {
        self.dice.percent(self.richness)
    }

    fn ties(&mut self) -> bool {
        self.dice.percent(self.ties)
    }

    /// The class of a type or, with that chance, a part of it or one of its registers.
    fn class(&mut self, ty: Type, chance: u32) -> Class {
        let registers = &self.port.registers;
        let home = registers.home(ty).expect("the type is held").clone();
        if home.members.len() < 2 || home.members[0].len() > 1 || !self.dice.percent(chance) {
            return home;
        }
        if ty.is_int() && self.dice.percent(50) {
            return self.dice.pick(&registers.classes[1..3]);
        }
        let member = self.dice.pick(&home.members);
        Class {
            name: member[0],
            types: Vec::new(),
            members: vec![member],
        }
    }

    fn constraints(&mut self, plain: &Plain, chance: u32) -> Constraints {
        let result = plain.result.map(|ty| self.class(ty, chance));
        let mut inputs = Vec::from_iter(plain.inputs.iter().map(|it| self.class(it.1, chance)));
        if let Some(result) = result.as_ref().filter(|_| plain.is_tied) {
            inputs[0] = result.clone();
        }
        let classes = self.port.registers.classes.iter();
        let victims = match self.dice.percent(if plain.has_floats() { 80 } else { 20 }) {
            true => classes.rev().find(|class| !class.types.is_empty()),
            false => self.port.registers.home(self.word),
        };
        let victims = &victims.expect("a class holds the integers").members;
        let clobbers = usize::from(self.dice.percent(chance)) * self.dice.pick(&[1, 1, 1, 2]);
        let has_scratch = self.dice.percent(chance / 2);
        Constraints {
            is_early: result.is_some() && !plain.is_tied && self.dice.percent(chance),
            result,
            inputs,
            clobbers: self.dice.some(victims, clobbers),
            scratch: has_scratch.then(|| self.class(self.word, chance)),
        }
    }

    /// Writes an instruction, with that chance of each constraint, unless the registers are too few.
    fn declare(&mut self, plain: Plain, chance: u32) {
        let mut tries = [chance, chance, chance, 0].into_iter();
        let met = tries.find_map(|chance| {
            Some(self.constraints(&plain, chance)).filter(|it| it.can_be_met(&plain.occupied))
        });
        if let Some(constraints) = met {
            self.write(plain, &constraints);
        }
    }

    fn write(&mut self, plain: Plain, constraints: &Constraints) {
        let (mut pattern, mut operands) = (plain.pattern, plain.operands);
        let mut clauses = plain.clauses;
        for (index, (&(name, _), class)) in plain.inputs.iter().zip(&constraints.inputs).enumerate()
        {
            let (hole, class) = (format!("${name}"), class.name);
            let (leaf, name) = match plain.is_tied && index == 0 {
                true => ("d".to_owned(), 'd'),
                false => (format!("{name}: {class}"), name),
            };
            pattern = pattern.replace(&hole, &leaf);
            operands = operands.replace(&hole, &format!("{class}:{{{name}}}"));
        }
        if let Some(Class { name, .. }) = constraints.result {
            pattern = format!("d: {name} = {pattern}");
            operands = format!("{name}:{{d}} {operands}");
        }
        if !constraints.clobbers.is_empty() {
            let list = Vec::from_iter(constraints.clobbers.iter().map(|parts| parts.join("+")));
            clauses += &format!(", clobbers [{}]", list.join(", "));
            let units = constraints.clobbers.iter().flatten();
            operands.extend(units.map(|unit| format!(" clobbers={unit}")));
        }
        if let Some(Class { name, .. }) = constraints.scratch {
            clauses += &format!(", scratch t: {name}");
            operands += &format!(" scratch={name}:{{t}}");
        }
        if constraints.is_early {
            clauses += ", early";
            operands += " early";
        }
        if let Some((claim, note)) = self.claim(plain.result) {
            clauses += claim;
            operands += note;
        }
        let mnemonic = plain.mnemonic;
        self.lines.push(format!(
            "inst {pattern} => \"{mnemonic} {}\"{clauses};",
            operands.trim()
        ));
    }

    /// What an instruction does to the condition codes, as a clause and for the simulator.
    fn claim(&mut self, result: Option<Type>) -> Option<(&'static str, &'static str)> {
        let claims = [
            (", keeps flags", " keeps"),
            (", sets zero", " sets=zero"),
            (", sets sign", " sets=sign"),
        ];
        let count = if result?.is_int() { 3 } else { 1 };
        (self.has_codes && self.dice.percent(70)).then(|| self.dice.pick(&claims[..count]))
    }

    /// A constant with a short range, as a pattern and in a template.
    fn immediate(&mut self) -> (String, String) {
        let ranges = [(-8, 7), (0, 15), (1, 8), (-128, 127), (-2048, 2047)];
        let (least, most) = self.dice.pick(&ranges);
        let pattern = format!("Const(n in {least}..={most})");
        (pattern, format!("#{{n}}<{least}..{most}>"))
    }

    fn slot(&self) -> String {
        let range = (self.port.stack.reach).map(|reach| format!("<-{reach}..{reach}>"));
        format!("(reg:{{s:base}},#{{s}}{})", range.unwrap_or_default())
    }

    fn narrow_types(&self) -> Vec<Type> {
        let held = &self.port.registers.classes[0].types;
        held[..held.len() - 1].to_vec()
    }
}

/// Operands and data.
impl Writer<'_> {
    fn modes(&mut self) {
        let base = self.class(self.word, self.quirks).name;
        let mut modes = vec![
            (format!("b: {base}"), format!("{base}:{{b}}")),
            ("Slot(s)".to_owned(), self.slot()),
        ];
        if self.wants() {
            let (pattern, offset) = self.immediate();
            let template = format!("({base}:{{b}},{offset})");
            modes.push((format!("Add(b: {base}, {pattern})"), template));
        }
        if self.wants() {
            modes.push(("Addr(s)".to_owned(), "#{s}".to_owned()));
        }
        for (pattern, scale) in [("i: $", ""), ("Shl(i: $, 2)", "*4")] {
            if self.wants() && self.dice.percent(70) {
                let index = self.class(self.word, 2 * self.quirks).name;
                let pattern = format!("Add(b: {base}, {})", pattern.replace('$', index));
                modes.push((pattern, format!("({base}:{{b}},{index}:{{i}}{scale})")));
            }
        }
        for (pattern, template) in modes {
            (self.lines).push(format!("rule addr = {pattern} => \"{template}\";"));
        }
    }

    /// The rules that exist only if something takes them.
    fn shared_rules(&mut self) {
        if self.lines.iter().any(|line| line.contains(": mem")) {
            (self.lines).push("rule mem = Load(a: addr) => \"[{a}]\";".to_owned());
        }
        if (self.port.registers.classes.iter()).any(|class| class.members.is_empty()) {
            let slot = self.slot();
            (self.lines).push(format!("rule home = Load(Slot(s)) => \"[{slot}]\";"));
        }
    }

    fn load_and_store(&mut self, ty: Type, chance: u32) {
        let (load, store) = (
            format!("Load.{ty}(p: addr)"),
            format!("Store.{ty}(p: addr, $v)"),
        );
        let mnemonic = format!("Move.{ty}");
        self.declare(Plain::value(ty, &mnemonic, &load, "[{p}]"), chance);
        let store = Plain::statement(&mnemonic, &store, "[{p}] $v").input('v', ty);
        self.declare(store, chance);
    }

    fn constant(&mut self, ty: Type, chance: u32) {
        let (mnemonic, pattern) = (format!("Move.{ty}"), format!("Const.{ty}(n)"));
        let constant = Plain::value(ty, &mnemonic, &pattern, "#{n}");
        self.declare(constant.clause("cost 2"), chance);
    }

    fn transfers(&mut self) {
        let (word, chance) = (self.word, self.frame_quirks);
        let copy = format!("Move.{word}");
        let is_flawed = self.port.flaw == Some(Flaw::CopyClobbers);
        let plain = Plain::operator(word, &copy, &[word]);
        self.declare(plain, if is_flawed { 60 } else { 0 });
        self.load_and_store(word, chance / 10);
        self.constant(word, chance);
        self.declare(Plain::value(word, &copy, "Addr(s)", "#{s}"), self.quirks);
        self.declare(Plain::value(word, &copy, "Slot(s)", &self.slot()), chance);
        for ty in self.narrow_types() {
            self.load_and_store(ty, self.quirks);
            self.constant(ty, self.quirks);
        }
    }

    /// An operator of two registers, and perhaps of a constant or memory.
    fn binary(&mut self, op: &str, ty: Type, chance: u32) {
        let (operator, is_tied) = (format!("{op}.{ty}"), self.ties());
        let mut plain = Plain::operator(ty, &operator, &[ty, ty]).tied(is_tied);
        if op.starts_with(['M', 'D']) && ty.is_int() && self.port.stack.temporary.is_some() {
            plain.mnemonic.insert_str(0, "nop clobbers=at; ");
        }
        self.declare(plain, chance);
        let with = |leaf: &str, operand: &str| {
            let (pattern, operands) = (format!("{operator}($a, {leaf})"), format!("$a {operand}"));
            let plain = Plain::value(ty, &operator, &pattern, &operands);
            plain.input('a', ty).tied(is_tied)
        };
        let is_usual = op == "Add" && self.richness > 0 && self.dice.percent(60);
        if ty.is_int() && (is_usual || self.wants()) {
            let (pattern, constant) = match is_usual && self.dice.percent(50) {
                true => ("Const(n)".to_owned(), "#{n}".to_owned()),
                false => self.immediate(),
            };
            self.declare(with(&pattern, &constant), chance);
        }
        if self.wants() && self.dice.percent(if ty.is_int() { 30 } else { 100 }) {
            self.declare(with("m: mem", "{m}"), chance);
        }
        if ty.is_int() && self.wants() && self.dice.percent(20) {
            let pattern = format!("d: mem = {operator}(d, $b)");
            let in_place = Plain::statement(&operator, &pattern, "{d} {d} $b");
            self.declare(in_place.input('b', ty), chance);
        }
    }

    fn unary(&mut self, op: &str, ty: Type) {
        let plain = Plain::operator(ty, &format!("{op}.{ty}"), &[ty]).tied(self.ties());
        self.declare(plain, self.quirks);
    }

    fn conversion(&mut self, op: &str, from: Type, to: Type) {
        let is_tied = from.is_int() && to.is_int() && self.ties();
        let plain = Plain::operator(to, &format!("{op}.{from}.{to}"), &[from]);
        self.declare(plain.tied(is_tied), self.quirks);
    }

    fn integers(&mut self) {
        let word = self.word;
        for op in ["Add", "Sub"] {
            self.binary(op, word, self.frame_quirks);
        }
        for op in ["And", "Shr"] {
            self.binary(op, word, self.quirks);
        }
        for op in ["Shl", "Or", "Xor", "Sar", "Mul"] {
            if self.wants() || op == "Shl" && self.dice.percent(80) {
                self.binary(op, word, self.quirks);
            }
        }
        for op in ["Div", "DivU", "Rem", "RemU", "MulHi", "MulHiU", "Rol"] {
            if self.wants() && self.dice.percent(30) {
                self.binary(op, word, 2 * self.quirks);
            }
        }
        for op in ["Neg", "Not", "Clz", "Bswap"] {
            if self.wants() && self.dice.percent(50) {
                self.unary(op, word);
            }
        }
        for op in ["Sext", "Zext"] {
            let from = self.dice.pick(&self.narrow_types());
            if self.wants() {
                self.conversion(op, from, word);
            }
            if self.wants() && self.dice.percent(50) {
                let operator = format!("{op}.{from}.{word}");
                let pattern = format!("{operator}(m: mem)");
                self.declare(Plain::value(word, &operator, &pattern, "{m}"), self.quirks);
            }
        }
        if self.wants() {
            let op = self.dice.pick(&["Add", "Sub", "And", "Shr"]);
            let ty = self.dice.pick(&self.narrow_types());
            self.binary(op, ty, self.quirks);
        }
    }

    fn float_types(&self) -> Vec<Type> {
        let is_held = |&ty: &Type| self.port.registers.home(ty).is_some();
        [F32, F64].into_iter().filter(is_held).collect()
    }

    fn floats(&mut self) {
        for ty in self.float_types() {
            self.declare(Plain::operator(ty, &format!("Move.{ty}"), &[ty]), 0);
            self.load_and_store(ty, 0);
            for op in ["Add", "Sub", "Mul", "Div"] {
                if self.dice.percent(50) {
                    self.binary(op, ty, self.quirks);
                }
            }
            if self.wants() {
                self.unary("Neg", ty);
            }
            if self.wants() {
                self.conversion("ToFloat", self.word, ty);
                self.conversion("ToInt", ty, self.word);
            }
        }
        if self.float_types().len() == 2 && self.wants() {
            self.conversion("FloatCast", F32, F64);
            self.conversion("FloatCast", F64, F32);
        }
    }
}

/// Control.
impl Writer<'_> {
    /// Writes a transfer of control.
    fn control(&mut self, mut plain: Plain, chance: u32) {
        if self.has_delay_slots {
            plain.operands += " delay";
            plain = plain.clause("delay");
        }
        self.declare(plain, chance);
    }

    fn comparisons(&mut self) -> Vec<(&'static str, Type)> {
        let mut all = vec![("Eq", self.word), ("Lt", self.word)];
        for op in ["Ne", "Ge", "LtU", "GeU"] {
            if self.wants() {
                all.push((op, self.word));
            }
        }
        if self.wants() && self.dice.percent(50) {
            all.push(("Eq", I8));
        }
        for ty in self.float_types() {
            let has_two = self
                .port
                .registers
                .home(ty)
                .is_some_and(|it| it.members.len() != 1);
            if has_two && self.wants() {
                all.extend(["Eq", "Lt", "Le"].map(|op| (op, ty)));
            }
        }
        all
    }

    fn branches(&mut self) {
        let (word, lines) = (self.word, self.dice.pick(&[8, 16, 64, 1000]));
        let reach = match self.port.flaw {
            Some(Flaw::TinyReach) => Some(self.port.longest * self.dice.between(1, 7) as u64),
            _ => (self.dice.percent(60)).then_some(self.port.longest * lines),
        };
        let comparisons = self.comparisons();
        if self.has_codes {
            return self.conditions(&comparisons, reach);
        }
        let comparing = |plain: Plain, ty| plain.input('a', ty).input('b', ty);
        for (op, ty) in comparisons {
            let (pattern, test) = (format!("{op}.{ty}($a, $b)"), format!("?{op}.{ty}($a,$b)"));
            let operands = format!("{test} #{{target}}");
            let branch = Plain::statement("Branch", &format!("Branch({pattern})"), &operands);
            self.control(comparing(branch, ty).reach(reach), self.quirks);
            if ty == word && self.wants() && self.dice.percent(50) {
                let (mnemonic, pattern) = (format!("Move.{ty}"), format!("Zext.{ty}({pattern})"));
                let set = Plain::value(word, &mnemonic, &pattern, &test);
                self.declare(comparing(set, ty), self.quirks);
            }
            if ty == word && self.wants() && self.dice.percent(25) {
                let (mnemonic, test) = (format!("Select.{ty}"), format!("{test} $v $w"));
                let pattern = format!("{mnemonic}({pattern}, $v, $w)");
                let select = Plain::value(word, &mnemonic, &pattern, &test).tied(true);
                let select = select.input('w', word).input('v', word);
                self.declare(comparing(select, ty), self.quirks);
            }
        }
    }

    /// Comparisons that set the condition codes, and the instructions that test those.
    fn conditions(&mut self, comparisons: &[(&str, Type)], reach: Option<u64>) {
        let word = self.word;
        let (left, tests_zero) = (self.class(word, self.quirks).name, self.dice.percent(80));
        for &(op, ty) in comparisons {
            let right = self.class(ty, 0).name;
            let left = if ty.is_int() { left } else { right };
            let rule = |leaf: &str, operand: &str| {
                format!(
                    "rule cond = {op}.{ty}(a: {left}, {leaf}) => \"?{op}\", \
                     setup \"compare.{ty} {left}:{{a}} {operand}\", cost 1;"
                )
            };
            (self.lines).push(rule(&format!("b: {right}"), &format!("{right}:{{b}}")));
            if tests_zero && ty.is_int() && !op.ends_with('U') {
                self.lines.push(rule("0", "#0"));
            }
        }
        for op in ["Branch", "Unless"] {
            if op == "Branch" || self.wants() {
                let branch = Plain::statement(op, &format!("{op}(c: cond)"), "{c} #{target}");
                self.control(branch.reach(reach), self.quirks / 2);
            }
        }
        if self.wants() {
            let (mnemonic, pattern) = (format!("Move.{word}"), format!("Zext.{word}(c: cond)"));
            self.declare(Plain::value(word, &mnemonic, &pattern, "{c}"), self.quirks);
        }
        if self.wants() {
            let mnemonic = format!("Select.{word}");
            let pattern = format!("{mnemonic}(c: cond, $v, $w)");
            let select = Plain::value(word, &mnemonic, &pattern, "{c} $v $w").tied(true);
            self.declare(select.input('w', word).input('v', word), self.quirks);
        }
    }

    fn jumps(&mut self) {
        let jump = || Plain::statement("Jump", "Jump", "#{target}");
        if self.dice.percent(40) {
            let reach = self.port.longest * self.dice.pick(&[4, 16, 128]);
            self.control(jump().reach(Some(reach)), 0);
        }
        self.control(jump().clause("cost 2"), self.frame_quirks);
        for (op, operands) in [("JumpTo", "$a"), ("JumpTable", "$a #{table}")] {
            if self.wants() {
                let jump = Plain::statement(op, &format!("{op}($a)"), operands);
                self.control(jump.input('a', self.word), self.quirks);
            }
        }
    }

    fn calls(&mut self) {
        let (word, convention, flaw) = (self.word, &self.port.convention, self.port.flaw);
        let pops = if convention.pushes {
            " pops={stack}"
        } else {
            ""
        };
        let mut occupied = convention.arguments.clone();
        occupied.extend(
            convention
                .result_address
                .into_iter()
                .chain([self.port.stack.frame_pointer]),
        );
        occupied.retain(|_| flaw != Some(Flaw::NoRegisterForCallee));
        let call = |callee: &str, operand: &str| Plain {
            occupied: occupied.clone(),
            ..Plain::statement(
                "Call",
                &format!("Call({callee})"),
                &format!("{operand}{pops}"),
            )
        };
        let indirect = call("$a", "$a").input('a', word);
        self.control(indirect.clause("cost 2"), self.quirks);
        // A cheaper call may want its callee where an argument is.
        if !convention.arguments.is_empty() && self.wants() && self.dice.percent(30) {
            let name = self.dice.pick(&convention.arguments);
            let mut fixed = call(&format!("f: {name}"), &format!("{name}:{{f}}"));
            fixed.pattern += " if stack == 0";
            self.control(fixed, 0);
        }
        if self.wants() || self.wants() {
            self.control(call("Addr(s)", "#{s}"), self.quirks / 2);
        }
        if self.wants() {
            self.control(Plain::statement("TailCall", "TailCall(Addr(s))", "#{s}"), 0);
        }
        let mut volatile = self.port.registers.integers.clone();
        volatile.retain(|register| !convention.preserved.contains(register));
        if self.wants() && !volatile.is_empty() {
            let name = self.dice.pick(&volatile);
            let (pattern, callee) = (format!("TailCall(f: {name})"), format!("{name}:{{f}}"));
            self.control(Plain::statement("TailCall", &pattern, &callee), 0);
        }
        let is_flawed = flaw == Some(Flaw::ReturnClobbers);
        let chance = if is_flawed { 90 } else { 0 };
        self.control(Plain::statement("Return", "Return", ""), chance);
        if convention.pushes && flaw != Some(Flaw::PushesWithoutPush) {
            let mnemonic = format!("Push.{word}");
            let push = Plain::statement(&mnemonic, &format!("{mnemonic}($a)"), "$a");
            self.declare(push.input('a', word), self.quirks);
        }
    }
}
