//! The grammar of items. A malformed item is reported and left out; the rest are still read.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::LitStr;

use super::cursor::Cursor;
use super::unroll::{Section, Unroller};
use super::*;
use crate::error::{Error, Errors, Result};

const ITEMS: &[&str] = &[
    "inst",
    "rule",
    "for",
    "let",
    "only",
    "registers",
    "class",
    "reserved",
    "spelling",
    "pointer",
    "longest",
];
const REGISTER_ITEMS: &[&str] = &["class", "reserved", "spelling"];
const CLAUSES: &[&str] = &[
    "cost", "clobbers", "scratch", "early", "delay", "reach", "sets", "keeps", "setup", "entries",
    "let", "first", "then", "size",
];

/// The most levels of operands below the root of a pattern.
const DEEPEST: usize = 8;

/// A description for each machine that the input names.
pub fn parse(input: TokenStream, errors: &mut Errors) -> Vec<Description> {
    let mut input = Cursor::new(input, Span::call_site());
    let Some(machines) = errors.keep(header(&mut input)) else {
        return Vec::new();
    };
    let body = input.until(&[]);
    let describe = |machine: &Ident| {
        let mut unroller = Unroller {
            machines: &machines,
            machine,
            errors,
            bindings: Vec::new(),
            section: Section::Outer,
            items: Vec::new(),
        };
        unroller.block(Cursor::new(body.clone(), Span::call_site()));
        let mut description = Description::new(machine.clone());
        for (section, item) in unroller.items {
            errors.keep(check_section(&item, section));
            errors.keep(description.item(item));
        }
        description
    };
    machines.iter().map(describe).collect()
}

fn header(input: &mut Cursor) -> Result<Vec<Ident>> {
    if !input.eat_word("name") {
        let error = input.expected("`name`");
        return Err(error.help("a description starts with `name MY_CPU;`"));
    }
    let names = input.alternatives("the machine's name")?;
    input.expect(";")?;
    match (1..names.len()).find(|&n| names[..n].contains(&names[n])) {
        Some(n) => Err(Error::new(names[n].span(), "this machine is named twice")),
        None => Ok(names),
    }
}

fn check_section(item: &Cursor, section: Section) -> Result<()> {
    let keyword = item.peek().map(TokenTree::to_string).unwrap_or_default();
    let place = match (section, REGISTER_ITEMS.contains(&keyword.as_str())) {
        (Section::Outer, true) => "within",
        (Section::Registers, false) if ITEMS.contains(&keyword.as_str()) => "outside",
        _ => return Ok(()),
    };
    let message = format!("`{keyword}` belongs {place} `registers {{ }}`");
    Err(Error::new(item.span(), message))
}

impl Description {
    fn new(name: Ident) -> Self {
        Self {
            name,
            pointer: None,
            longest: None,
            classes: Vec::new(),
            reserved: Vec::new(),
            spellings: Vec::new(),
            aliases: Vec::new(),
            decls: Vec::new(),
            broken: Vec::new(),
        }
    }

    fn item(&mut self, mut input: Cursor) -> Result<()> {
        let input = &mut input;
        let keyword = input.ident("a declaration")?;
        match keyword.to_string().as_str() {
            "pointer" => once(&mut self.pointer, &keyword, input.ident("a type")?)?,
            "longest" => once(&mut self.longest, &keyword, input.bytes()?)?,
            "reserved" => self.reserved.extend(registers(input)?),
            "spelling" => self.spellings.push(spelling(input)?),
            "inst" => {
                let head = match input.sees_at(1, ":") {
                    true => destinations(input)?,
                    false => Head::Statement,
                };
                self.decls.push(decl(input, keyword.span(), head)?);
            }
            word @ ("class" | "rule") => {
                let name = input.ident("a name")?;
                self.broken.push(name.to_string());
                match word {
                    "class" => self.classes.push(class(input, name)?),
                    _ => self.rule(input, keyword.span(), name)?,
                }
                self.broken.pop();
            }
            word => {
                let known = ITEMS.iter().copied();
                return Err(Error::unknown(keyword.span(), "declaration", word, known));
            }
        }
        input.finish("`;`")
    }

    fn rule(&mut self, input: &mut Cursor, keyword: Span, name: Ident) -> Result<()> {
        input.expect("=")?;
        if input.left() != 1 && !input.sees_at(1, "|") {
            self.decls.push(decl(input, keyword, Head::Rule(name))?);
            return Ok(());
        }
        let alternatives = input.alternatives("a class or rule")?;
        self.aliases.push(Alias { name, alternatives });
        Ok(())
    }
}

fn once<T>(place: &mut Option<T>, keyword: &Ident, value: T) -> Result<()> {
    match place.replace(value) {
        None => Ok(()),
        Some(_) => Err(
            Error::new(keyword.span(), format!("`{keyword}` is given twice"))
                .help("remove one of them"),
        ),
    }
}

fn class(input: &mut Cursor, name: Ident) -> Result<Class> {
    let types = match input.eat(":") {
        true => input.alternatives("a type")?,
        false => Vec::new(),
    };
    input.expect("=")?;
    let span = input.span();
    let members = match input.eat_ident() {
        Some(rule) => Members::Memory(rule),
        None => Members::Registers(registers(input)?, span),
    };
    Ok(Class {
        name,
        types,
        members,
    })
}

/// `[r0, r2..r5, r6 + r7]`
fn registers(input: &mut Cursor) -> Result<Vec<RegisterName>> {
    let list = input.group(Delimiter::Bracket, "registers in `[ ]`")?;
    let groups = list.list(|input| {
        let first = input.ident("a register")?;
        let span = first.span();
        if input.eat("..") {
            let range = register_range(&first, &input.ident("the last register")?)?;
            let unit = |name| RegisterName {
                parts: vec![name],
                span,
            };
            return Ok(range.into_iter().map(unit).collect());
        }
        let mut parts = vec![first.to_string()];
        while input.eat("+") {
            parts.push(input.ident("a register")?.to_string());
        }
        Ok(vec![RegisterName { parts, span }])
    })?;
    Ok(groups.into_iter().flatten().collect())
}

fn register_range(first: &Ident, last: &Ident) -> Result<Vec<String>> {
    let split = |name: &Ident| {
        let name = name.to_string();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let number: u8 = name[stem.len()..].parse().ok()?;
        (name == format!("{stem}{number}")).then(|| (stem.to_owned(), number))
    };
    match (split(first), split(last)) {
        (Some((stem, from)), Some((other, to))) if stem == other => {
            let mut numbers: Vec<u8> = (from.min(to)..=from.max(to)).collect();
            if from > to {
                numbers.reverse();
            }
            Ok(numbers.iter().map(|n| format!("{stem}{n}")).collect())
        }
        _ => Err(
            Error::new(last.span(), format!("`{first}..{last}` is not a range"))
                .help("both ends need the same letters and then a number, as in `r0..r7`"),
        ),
    }
}

fn spelling(input: &mut Cursor) -> Result<Spelling> {
    let types = match input.peek() {
        Some(TokenTree::Ident(_)) => input.alternatives("a type")?,
        _ => Vec::new(),
    };
    let format = input.string("a format such as \"%{}\"")?;
    let rename = |input: &mut Cursor| {
        let register = input.ident("a register")?;
        input.expect("=")?;
        let name = match input.eat_ident() {
            Some(name) => name.to_string(),
            None => input.string("a name, or any text in quotes")?.value(),
        };
        Ok((register, name))
    };
    let names = match input.eat_group(Delimiter::Bracket) {
        Some(list) => list.list(rename)?,
        None => Vec::new(),
    };
    Ok(Spelling {
        types,
        format,
        names,
    })
}

fn binding(input: &mut Cursor) -> Result<Binding> {
    let name = input.ident("a name")?;
    input.expect(":")?;
    let kind = input.ident("a class, register or rule")?;
    let high = input
        .eat("+")
        .then(|| input.ident("a class, register or rule"));
    let high = high.transpose()?;
    Ok(Binding { name, kind, high })
}

fn destinations(input: &mut Cursor) -> Result<Head> {
    let first = binding(input)?;
    let second = input.eat(",").then(|| binding(input)).transpose()?;
    input.expect("=")?;
    Ok(Head::Value(first, second))
}

fn decl(input: &mut Cursor, keyword: Span, head: Head) -> Result<Decl> {
    let pattern = pattern(input, 0)?;
    let guard = input.eat_word("if").then(|| input.expression());
    let guard = guard.transpose()?;
    input.expect("=>")?;
    let template = match input.eat_word("copy") {
        true => Vec::new(),
        false => strings(input)?,
    };
    let mut clauses = Vec::new();
    while input.eat(",") {
        clauses.push((input.span(), clause(input)?));
    }
    input.finish("`,` or `;`")?;
    Ok(Decl {
        keyword,
        head,
        pattern,
        guard,
        template,
        clauses,
    })
}

fn strings(input: &mut Cursor) -> Result<Vec<LitStr>> {
    let first = input.string("a template in quotes")?;
    Ok(std::iter::successors(Some(first), |_| input.eat_string()).collect())
}

fn pattern(input: &mut Cursor, depth: usize) -> Result<Pattern> {
    if depth > DEEPEST {
        return Err(
            Error::new(input.span(), "this pattern is nested too deeply")
                .help("name a part of it with a `rule`"),
        );
    }
    if input.sees_integer() {
        let span = input.span();
        return Ok(Pattern::Integer(input.integer()?, span));
    }
    if input.sees_at(1, ":") {
        return binding(input).map(Pattern::Operand);
    }
    let name = input.ident("a pattern")?;
    let mut suffixes = Vec::new();
    while input.eat(".") {
        suffixes.push(match input.eat_group(Delimiter::Parenthesis) {
            Some(mut set) => set
                .alternatives("a type")
                .and_then(|t| set.finish("`|`").and(Ok(t)))?,
            None => vec![input.ident("a type")?],
        });
    }
    if let Some(args) = input.eat_group(Delimiter::Parenthesis) {
        if args.is_done() {
            return Err(args
                .expected("an operand")
                .help("an operator without any has no `( )`"));
        }
        let args = args.list(|input| pattern(input, depth + 1))?;
        return Ok(Pattern::Op(name, suffixes, args));
    }
    if !suffixes.is_empty() || name.to_string().starts_with(char::is_uppercase) {
        return Ok(Pattern::Op(name, suffixes, Vec::new()));
    }
    if !input.eat_word("in") {
        return Ok(Pattern::Name(name, None));
    }
    let low = input.integer()?;
    let high = match input.eat("..=") {
        true => input.integer()?,
        false => input.expect("..").and(input.integer())?.saturating_sub(1),
    };
    if low > high {
        return Err(
            Error::new(name.span(), format!("the range of `{name}` is empty"))
                .help("put the least value first"),
        );
    }
    Ok(Pattern::Name(name, Some(low..=high)))
}

fn clause(input: &mut Cursor) -> Result<Clause> {
    let word = input.ident("a clause such as `cost 2`")?;
    Ok(match word.to_string().as_str() {
        "cost" => Clause::Cost(input.expression()?),
        "clobbers" => Clause::Clobbers(registers(input)?),
        "scratch" => Clause::Scratch(binding(input)?),
        "early" => Clause::Early,
        "delay" => Clause::Delay,
        "reach" => Clause::Reach(input.bytes()?),
        "size" => Clause::Size(input.bytes()?),
        "keeps" if input.eat_word("flags") => Clause::Flags(Flags::Keeps),
        "keeps" => return Err(input.expected("`flags`")),
        "sets" if input.eat_word("zero") => Clause::Flags(Flags::SetsZero),
        "sets" if input.eat_word("sign") => Clause::Flags(Flags::SetsSign),
        "sets" => return Err(input.expected("`zero` or `sign`")),
        "setup" => Clause::Setup(strings(input)?),
        "entries" => Clause::Entries(input.string("a template in quotes")?),
        "let" => {
            let name = input.ident("a name")?;
            input.expect("=")?;
            Clause::Let(name, input.expression()?)
        }
        "first" => step(input, true)?,
        "then" => step(input, false)?,
        other => {
            let known = CLAUSES.iter().copied();
            return Err(Error::unknown(word.span(), "clause", other, known));
        }
    })
}

fn step(input: &mut Cursor, is_first: bool) -> Result<Clause> {
    let register = input.ident("a register operand")?;
    let sign = match input.eat("-=") {
        true => -1,
        false => input.expect("+=").and(Ok(1))?,
    };
    let in_sizes = input.eat_word("size");
    let amount = if in_sizes { 1 } else { input.integer()? }.saturating_mul(sign);
    let step = Step {
        amount,
        in_sizes,
        is_first,
    };
    Ok(Clause::Step(register, step))
}
