//! From the syntax to a [`Grammar`] without forms: resolves every name, and checks the form of
//! each declaration by itself.

pub mod decl;
mod pattern;
pub mod registers;
pub mod template;

use burg_ir::Type;
use proc_macro2::{Ident, Span};

use crate::error::{Error, Errors, Result};
use crate::grammar::{Grammar, Nonterminal, Source};
use crate::syntax::{Description, Head};
use registers::RegisterFile;

/// Why a declaration is left out: a fault of its own, or one that is reported elsewhere.
type Outcome<T> = std::result::Result<T, Option<Error>>;

impl Errors {
    fn keep_outcome<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|error| error.map(|e| self.push(e))).ok()
    }
}

fn resolve_type(name: &Ident) -> Result<Type> {
    let text = name.to_string();
    Type::from_name(&text).ok_or_else(|| {
        let known = Type::INTS.iter().chain(Type::FLOATS).map(|ty| ty.name());
        match text
            .strip_prefix('u')
            .and_then(|bits| Type::int(bits.parse().ok()?))
        {
            Some(ty) => {
                Error::new(name.span(), format!("unknown type `{text}`")).help(format_args!(
                    "write `{ty}`: the sign belongs to the operator, as in `Div` and `DivU`"
                ))
            }
            None => Error::unknown(name.span(), "type", &text, known),
        }
    })
}

struct Resolver {
    grammar: Grammar,
    broken: Vec<String>,
    /// The declaration being read is one that frames are made with.
    may_name_reserved: bool,
    /// It has an operand in two halves.
    is_wide: bool,
}

/// The grammar, and the nonterminals that lost a declaration to a fault.
pub fn resolve(
    mut description: Description,
    mut registers: RegisterFile,
    errors: &mut Errors,
) -> (Grammar, Vec<usize>) {
    registers.declare(&mut description, errors);
    let (pointer, byte) = word_types(&description, &registers, errors);
    registers.admit_reserved(pointer);
    let mut resolver = Resolver {
        grammar: Grammar {
            name: description.name,
            pointer,
            byte,
            longest: description.longest,
            registers,
            nonterminals: Vec::new(),
            decls: Vec::new(),
            forms: Vec::new(),
            stepping: Vec::new(),
        },
        broken: description.broken,
        may_name_reserved: false,
        is_wide: false,
    };

    resolver.add_nonterminal("statement".to_owned(), resolver.grammar.name.span(), None);
    for index in 0..resolver.grammar.registers.classes.len() {
        let class = &resolver.grammar.registers.classes[index];
        if class.parent == index {
            resolver.add_nonterminal(class.name.clone(), class.span, Some(index));
        }
    }
    let patterns = description
        .decls
        .iter()
        .filter_map(|decl| match &decl.head {
            Head::Rule(name) => Some(name),
            _ => None,
        });
    for name in patterns.chain(description.aliases.iter().map(|alias| &alias.name)) {
        errors.keep(resolver.declare_rule(name));
    }

    let mut damaged = Vec::new();
    for alias in &description.aliases {
        let Some(rule) = resolver.rule_named(&alias.name) else {
            continue;
        };
        for name in &alias.alternatives {
            if errors
                .keep_outcome(resolver.add_alternative(rule, name))
                .is_none()
            {
                damaged.push(rule);
            }
        }
    }
    for decl in &description.decls {
        match (errors.keep_outcome(resolver.decl(decl)), &decl.head) {
            (Some(decl), _) => resolver.grammar.decls.push(decl),
            (None, Head::Rule(name)) => damaged.extend(resolver.rule_named(name)),
            (None, _) => {}
        }
    }
    for decl in &resolver.grammar.decls {
        errors.keep(decl::check_parts(&resolver.grammar, decl));
    }
    for (index, nonterminal) in resolver.grammar.nonterminals.iter().enumerate() {
        if resolver.broken.contains(&nonterminal.name) {
            damaged.push(index);
        }
    }
    (resolver.grammar, damaged)
}

/// The pointer type, by default the widest integer in a register, and the byte type, which is
/// the narrowest.
fn word_types(description: &Description, file: &RegisterFile, errors: &mut Errors) -> (Type, Type) {
    let held: Vec<Type> = (Type::INTS.iter().copied())
        .filter(|&ty| file.home(ty).is_some())
        .collect();
    let (Some(&narrowest), Some(&widest)) = (held.first(), held.last()) else {
        if description.broken.is_empty() {
            errors.push(
                Error::new(description.name.span(), "no class holds an integer")
                    .help("declare the registers: `class reg: i8 | i16 | i32 = [r0..r7];`"),
            );
        }
        return (Type::I32, Type::I8);
    };
    let pointer = description.pointer.as_ref().and_then(|name| {
        errors.keep(resolve_type(name).and_then(|ty| {
            match held.contains(&ty) {
                true => Ok(ty),
                false => Err(
                    Error::new(name.span(), format!("no class holds {ty} as an integer"))
                        .help(format_args!(
                            "add it to the types of a class, or give it pairs: `class pair: {ty} = [a + b];`"
                        )),
                ),
            }
        }))
    });
    for &ty in Type::INTS
        .iter()
        .filter(|&&ty| narrowest < ty && ty <= widest)
    {
        errors.keep(check_width(file, ty, widest));
    }
    (pointer.unwrap_or(widest), narrowest)
}

/// An integer lies in the class of the one of half its width, or in pairs of that class's registers.
fn check_width(file: &RegisterFile, ty: Type, widest: Type) -> Result<()> {
    let half = Type::int(ty.bits() / 2).expect("it is wider than the byte");
    let Some(home) = file.home(ty) else {
        let class = &file.classes[file.home(widest).expect("the type is held")];
        let message = format!("`{}` holds {widest} but not {ty}", class.name);
        return Err(Error::new(class.span, message).help(
            "some class holds every integer from the byte up; a narrow one lies in a register's low bits",
        ));
    };
    let Some(narrow) = file.home(half).map(|it| &file.classes[it]) else {
        return Ok(());
    };
    let class = &file.classes[home];
    let is_pair = |&register: &usize| {
        let halves = file.halves(register);
        halves.is_some_and(|halves| halves.iter().all(|it| narrow.order.contains(it)))
    };
    // Beside its pairs, the widest class may have registers that no instruction takes apart.
    let is_whole = |register: &usize| {
        ty == widest && file.all[*register].parts.is_empty() && !narrow.order.contains(register)
    };
    let is_made_of_pairs =
        class.order.iter().any(is_pair) && class.order.iter().all(|it| is_pair(it) || is_whole(it));
    let message = match file.is_paired(ty) {
        true if !is_made_of_pairs => {
            format!(
                "the registers of `{}` are no pairs of those of `{}`",
                class.name, narrow.name
            )
        }
        false if file.is_paired(half) => {
            format!(
                "the pairs of `{}` hold {half}, and no wider integer",
                class.name
            )
        }
        _ => return Ok(()),
    };
    Err(Error::new(class.span, message).help(
        "an integer shares the class of the next narrower, or has pairs of its registers, the low half first; the widest may have other registers too",
    ))
}

impl Resolver {
    fn add_nonterminal(&mut self, name: String, span: Span, class: Option<usize>) {
        self.grammar.nonterminals.push(Nonterminal {
            name,
            span,
            class,
            alternatives: Vec::new(),
        });
    }

    fn rule_named(&self, name: &Ident) -> Option<usize> {
        let mut rules = self.grammar.nonterminals.iter().enumerate().skip(1);
        let (index, _) = rules.find(|(_, n)| n.class.is_none() && *name == n.name)?;
        Some(index)
    }

    fn declare_rule(&mut self, name: &Ident) -> Result<()> {
        let registers = &self.grammar.registers;
        let is_class = registers.classes.iter().any(|class| *name == class.name);
        if is_class || registers.find(&name.to_string()).is_some() {
            let message = format!("`{name}` names registers, so it cannot name a rule");
            return Err(Error::new(name.span(), message).help(format_args!(
                "what leaves a value in a register is an instruction: `inst d: {name} = ...`"
            )));
        }
        if self.rule_named(name).is_none() {
            self.add_nonterminal(name.to_string(), name.span(), None);
        }
        Ok(())
    }

    fn add_alternative(&mut self, rule: usize, name: &Ident) -> Outcome<()> {
        let source = self.source(name)?;
        let alternatives = &mut self.grammar.nonterminals[rule].alternatives;
        if alternatives.iter().any(|(other, _)| *other == source) {
            let error = Error::new(name.span(), format!("`{name}` is listed twice"));
            return Err(Some(error.help("remove one of them")));
        }
        alternatives.push((source, name.span()));
        Ok(())
    }

    /// What a class, register or rule accepts.
    fn source(&mut self, name: &Ident) -> Outcome<Source> {
        if let Some(nonterminal) = self.rule_named(name) {
            let class = None;
            return Ok(Source { nonterminal, class });
        }
        if self.broken.contains(&name.to_string()) {
            return Err(None);
        }
        let Grammar {
            registers,
            nonterminals,
            pointer,
            ..
        } = &mut self.grammar;
        let found = match registers.class_named(name, *pointer) {
            Ok(Some(class)) if registers.is_reserved(class) && !self.may_name_reserved => {
                Err(registers::in_no_class(&name.to_string(), name.span()))
            }
            found => found,
        };
        let Some(class) = found.map_err(|error| self.broken.is_empty().then_some(error))? else {
            let rules = nonterminals[1..].iter().filter(|n| n.class.is_none());
            let classes = registers.classes.iter().map(|class| class.name.as_str());
            let known =
                (rules.map(|rule| rule.name.as_str()).chain(classes)).chain(registers.names());
            let kind = "class, register or rule";
            return Err(Some(Error::unknown(
                name.span(),
                kind,
                &name.to_string(),
                known,
            )));
        };
        let parent = Some(registers.classes[class].parent);
        let nonterminal = nonterminals.iter().position(|n| n.class == parent);
        Ok(Source {
            nonterminal: nonterminal.expect("each class with types is a nonterminal"),
            class: Some(class),
        })
    }
}
