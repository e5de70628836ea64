//! Gives each symbol of a module an address, fills its data and translates its functions.

use rustc_hash::FxHashMap;

use super::Flow;
use super::code::Code;
use super::library::{Library, Native};
use super::memory::Memory;
use crate::id::IdVec;
use crate::references::Definition;
use crate::{Data, Item, Linkage, Module, Signature, Symbol, SymbolKind};

/// What a call of an address runs.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    Defined(usize),
    Native(Native),
    Missing(Symbol),
}

/// What never changes while a program runs.
pub(super) struct Image<'a> {
    pub addresses: IdVec<Symbol, u64>,
    pub callees: FxHashMap<u64, Callee>,
    pub functions: Vec<Code<'a>>,
    /// How many registers hold constants.
    pub constants: usize,
}

impl<'a> Image<'a> {
    /// Also gives the constants, with which the registers start.
    pub fn load(
        module: &'a Module,
        memory: &mut Memory<'a>,
        library: &Library,
    ) -> Flow<(Self, Vec<u128>)> {
        if !module.registers.is_empty() {
            return super::unsupported("the interpreter has no registers for register variables");
        }
        let (definitions, referenced) = (module.definitions(), module.referenced());
        let mut addresses = IdVec::default();
        let mut callees = FxHashMap::default();
        for (symbol, about) in module.symbols.iter() {
            let native = || Native::named(about.name(), &module.layout).map(Callee::Native);
            let mut function = |memory: &mut Memory, callee, align: u32| -> Flow<u64> {
                let address = memory.reserve(0, align.max(module.layout.max_align))?;
                callees.insert(address, callee);
                Ok(address)
            };
            addresses.push(match definitions[symbol] {
                Some(Definition::Data(n)) => {
                    memory.allocate_aligned(module.data[n].size, module.data[n].align)?
                }
                Some(Definition::Function(n)) => {
                    // An inline body may well call the real function of the same name.
                    let real = (about.linkage == Linkage::Inline).then(native).flatten();
                    let align = module.functions[n].attributes.align;
                    function(memory, real.unwrap_or(Callee::Defined(n)), align)?
                }
                Some(Definition::Label(_)) => memory.reserve(0, 1)?,
                Some(Definition::Alias(_)) => 0,
                None if !referenced[symbol] => 0,
                None => match (library.object(about.name()), native()) {
                    (Some(address), _) => address,
                    (None, Some(native)) if about.kind == SymbolKind::Function => {
                        function(memory, native, 1)?
                    }
                    _ if about.linkage == Linkage::Weak => 0,
                    _ => {
                        let address = function(memory, Callee::Missing(symbol), 1)?;
                        memory.missing.push((address, about.name()));
                        address
                    }
                },
            });
        }
        for symbol in module.symbols.ids() {
            let is_open = |symbol: &Symbol| addresses[*symbol] == 0;
            let next = |symbol: &Symbol| module[*symbol].alias.filter(|_| is_open(symbol));
            let chain: Vec<Symbol> = std::iter::successors(Some(symbol), next).collect();
            let address = addresses[chain[chain.len() - 1]];
            chain
                .into_iter()
                .for_each(|symbol| addresses[symbol] = address);
        }
        for data in &module.data {
            initialize(data, memory, &addresses)?;
        }
        memory.add_stack();

        let mut constants = Vec::new();
        let translate = |function| Code::new(function, &addresses, &mut constants);
        let functions = module.functions.iter().map(translate).collect();
        let image = Self {
            addresses,
            callees,
            functions,
            constants: constants.len(),
        };
        Ok((image, constants))
    }

    /// The signature of the module's function at an address.
    pub fn signature_at(&self, address: u64) -> Option<&'a Signature> {
        match *self.callees.get(&address)? {
            Callee::Defined(n) => Some(&self.functions[n].function.signature),
            Callee::Native(_) | Callee::Missing(_) => None,
        }
    }
}

fn initialize(data: &Data, memory: &mut Memory, addresses: &IdVec<Symbol, u64>) -> Flow<()> {
    for (offset, item) in &data.items {
        let at = addresses[data.symbol] + offset;
        match *item {
            Item::Bytes(ref octets) => memory
                .write(at, item.size(memory.layout))?
                .copy_from_slice(octets),
            Item::Address(symbol, by) => {
                memory.store_pointer(at, addresses[symbol].wrapping_add_signed(by))?
            }
            Item::Distance(ty, to, from) => {
                memory.store(
                    at,
                    ty,
                    u128::from(addresses[to]).wrapping_sub(addresses[from].into()),
                )?;
            }
        }
    }
    if data.constant {
        memory.protect(addresses[data.symbol], data.size);
    }
    Ok(())
}
