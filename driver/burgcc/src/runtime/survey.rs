//! Finds what a module needs of the C library.
//!
//! The format of each call is traced back to the constants that it may be: through choices, tables,
//! and the parameters of local functions that are only ever called. Where that fails, or where a
//! function of the family is used other than by a call, the module needs all of it.

use std::collections::{HashMap, HashSet};

use burg_ir::cfg::Cfg;
use burg_ir::{Block, Data, Function, Item, Linkage, Module, Op, Symbol, Value};

use super::needs::{Family, Formatter, Needs};

/// A value of the function at that position in the module.
type Place = (usize, Value);

struct Survey<'a> {
    module: &'a Module,
    /// The objects whose contents no run and no linker can change.
    constants: HashMap<Symbol, &'a Data>,
    /// The symbols that are used other than as a callee.
    escaping: HashSet<Symbol>,
    calls: HashMap<Symbol, Vec<Place>>,
    /// The calls whose results are used.
    heeded: HashSet<Place>,
    /// What the edges give to each parameter of a block.
    incoming: HashMap<Place, Vec<Value>>,
}

pub(super) fn needs(module: &Module) -> Needs {
    let mut needs = Needs::default();
    assembly_words(module).for_each(|word| needs.add_name(word));
    let hooks = [
        ("constructors", &module.constructors),
        ("destructors", &module.destructors),
    ];
    for (part, _) in hooks.iter().filter(|(_, list)| !list.is_empty()) {
        needs.add(Family::Start, part);
    }
    let main = module.lookup("main");
    let is_plain_main = |f: &Function| Some(f.symbol) == main && f.signature.params.is_empty();
    if module.defined_symbols().any(|it| Some(it) == main)
        && !module.functions.iter().any(is_plain_main)
    {
        needs.add_name("main");
    }

    let survey = Survey::new(module);
    let defined = HashSet::<Symbol>::from_iter(module.defined_symbols());
    let mut formats = HashMap::<Family, Vec<Place>>::new();
    for (symbol, about) in module.symbols.iter().filter(|(_, it)| !it.is_local()) {
        let calls = survey.calls.get(&symbol).map_or(&[][..], Vec::as_slice);
        let escapes = survey.escaping.contains(&symbol);
        match Formatter::named(about.name()) {
            Some(formatter) if !escapes => {
                let family = formatter.family;
                for &call in calls {
                    needs.add(family, formatter.medium);
                    if survey.heeded.contains(&call) {
                        needs.add(family, "result");
                    }
                    match survey.argument(call, formatter.format) {
                        Some(format) => formats.entry(family).or_default().push(format),
                        None => needs.add(family, "all"),
                    }
                }
            }
            _ if Some(symbol) == main => {}
            _ if escapes || !calls.is_empty() || defined.contains(&symbol) => {
                needs.add_name(about.name());
            }
            _ => {}
        }
    }
    for (family, formats) in formats {
        if survey.trace(formats, family, &mut needs).is_none() {
            needs.add(family, "all");
        }
    }
    needs
}

/// The words of a module's inline assembly, also without the underscore that some syntaxes put first.
pub(super) fn assembly_words(module: &Module) -> impl Iterator<Item = &str> {
    let statements = module.functions.iter().flat_map(|function| &function.asms);
    let texts = statements.map(|asm| &asm.template).chain(&module.assembly);
    texts.flat_map(|text| words(text))
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.flat_map(|word| [word, word.strip_prefix('_').unwrap_or(word)])
}

impl<'a> Survey<'a> {
    fn new(module: &'a Module) -> Self {
        let is_fixed = |data: &&Data| {
            let about = &module[data.symbol];
            data.constant && (about.is_local() || about.linkage == Linkage::External)
        };
        let constants = module.data.iter().filter(is_fixed);
        let mut survey = Survey {
            module,
            constants: constants.map(|data| (data.symbol, data)).collect(),
            escaping: HashSet::new(),
            calls: HashMap::new(),
            heeded: HashSet::new(),
            incoming: HashMap::new(),
        };
        let stored = module.data.iter().flat_map(addresses);
        let aliased = module.symbols.values().iter().filter_map(|it| it.alias);
        let hooks = module.constructors.iter().chain(&module.destructors);
        let named = assembly_words(module).filter_map(|word| module.lookup(word));
        survey.escaping.extend(aliased.chain(named));
        (survey.escaping).extend(
            stored
                .chain(hooks.map(|&(hook, _)| (hook, 0)))
                .map(|it| it.0),
        );
        for (number, function) in module.functions.iter().enumerate() {
            for block in Cfg::new(function).order {
                survey.visit(number, block);
            }
        }
        survey
    }

    fn visit(&mut self, number: usize, block: Block) {
        let function = &self.module.functions[number];
        let mut note = |used: Value| match function[used].as_symbol() {
            Some((symbol, _)) => _ = self.escaping.insert(symbol),
            None if function[used].op() == Op::Call => _ = self.heeded.insert((number, used)),
            None => {}
        };
        for &node in &function[block].nodes {
            let mut args = function.args(node);
            if function[node].op() == Op::Call
                && let Some((callee, 0)) = function[args[0]].as_symbol()
            {
                self.calls.entry(callee).or_default().push((number, node));
                args = &args[1..];
            }
            args.iter().copied().for_each(&mut note);
        }
        let terminator = &function[block].terminator;
        terminator.uses().for_each(note);
        for edge in &terminator.edges {
            for (&param, &arg) in function[edge.block].params.iter().zip(&edge.args) {
                self.incoming.entry((number, param)).or_default().push(arg);
            }
        }
    }

    fn argument(&self, (number, call): Place, position: usize) -> Option<Place> {
        let args = self.module.functions[number].args(call);
        Some((number, *args.get(1 + position)?))
    }

    /// Adds the needs of each format that the values may be. `None` if one cannot be told.
    fn trace(&self, mut pending: Vec<Place>, family: Family, needs: &mut Needs) -> Option<()> {
        let (mut seen, mut texts) = (HashSet::new(), HashSet::new());
        while let Some(place @ (number, value)) = pending.pop() {
            if !seen.insert(place) {
                continue;
            }
            let function = &self.module.functions[number];
            let (node, here) = (&function[value], |&value: &Value| (number, value));
            match node.op() {
                Op::Addr => texts.extend(node.as_symbol()),
                Op::Const if node.as_const() == Some(0) => {}
                Op::Select => pending.extend(node.args()[1..].iter().map(here)),
                Op::Load if !node.access().volatile => {
                    texts.extend(addresses(self.table(function, node.args()[0])?));
                }
                Op::Param => match self.incoming.get(&place) {
                    Some(args) => pending.extend(args.iter().map(here)),
                    None => pending.extend(self.arguments_for(function, value)?),
                },
                _ => return None,
            }
        }
        for (symbol, offset) in texts {
            needs.add_format(family, &self.text(symbol, offset)?);
        }
        Some(())
    }

    /// What each call passes for a parameter, if all calls are known.
    fn arguments_for(&self, function: &Function, param: Value) -> Option<Vec<Place>> {
        let (symbol, about) = (function.symbol, &self.module[function.symbol]);
        if !about.is_local() || about.used || self.escaping.contains(&symbol) {
            return None;
        }
        let params = &function[function.entry()].params;
        let position = params.iter().position(|&it| it == param)?;
        let calls = self.calls.get(&symbol).into_iter().flatten();
        calls.map(|&call| self.argument(call, position)).collect()
    }

    /// The constant that an address lies in, if each pointer in that is the address of a symbol.
    fn table(&self, function: &Function, address: Value) -> Option<&'a Data> {
        let node = &function[address];
        let (symbol, _) = match node.op() {
            Op::Add if !function.attributes.integer_addresses => {
                (node.args().iter()).find_map(|&term| function[term].as_symbol())?
            }
            _ => node.as_symbol()?,
        };
        let table = *self.constants.get(&symbol)?;
        let is_pointer = |(_, item): &(u64, Item)| match item {
            Item::Bytes(octets) => octets.iter().all(|&octet| octet == 0),
            _ => true,
        };
        table.items.iter().all(is_pointer).then_some(table)
    }

    /// The string at an address. A character beyond ASCII is as good as any other that is no part of
    /// a conversion.
    fn text(&self, symbol: Symbol, offset: i64) -> Option<Vec<u8>> {
        let (data, layout) = (self.constants.get(&symbol)?, &self.module.layout);
        let (width, mut next) = (layout.octets_per_byte(), u64::try_from(offset).ok()?);
        let first = data.items.partition_point(|&(start, _)| start <= next);
        let mut text = Vec::new();
        for (start, item) in &data.items[first.saturating_sub(1)..] {
            let Some(skipped) = next.checked_sub(*start) else {
                break;
            };
            let Item::Bytes(octets) = item else {
                return None;
            };
            for byte in octets.chunks(width).skip(skipped as usize) {
                match layout.decode(byte) {
                    0 => return Some(text),
                    c => text.push(c.min(0x80) as u8),
                }
                next += 1;
            }
        }
        (next < data.size).then_some(text)
    }
}

/// The addresses in an object's initial value.
fn addresses(data: &Data) -> impl Iterator<Item = (Symbol, i64)> {
    data.items.iter().filter_map(|(_, item)| match *item {
        Item::Address(symbol, offset) => Some((symbol, offset)),
        _ => None,
    })
}
