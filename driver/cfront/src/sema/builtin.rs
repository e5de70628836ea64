//! The builtins that are not simply library functions. Nearly all are rewritten here into ordinary
//! expressions, which makes them constant wherever their operands are.

use super::atomic::Atomic;
use super::conversion::Purpose;
use super::numeric::Numeric;
use super::{Sema, library};
use crate::constant::{self, Constant, Reads};
use crate::source::Location;
use crate::syntax::TypeName;
use crate::token::Name;
use crate::tree::{ExprId, ExprKind, Intrinsic};
use crate::types::{Kind, Qualifiers, Type};

#[derive(Clone, Copy)]
pub(crate) enum Builtin {
    Numeric(Numeric),
    Atomic(Atomic),
    Alloca,
    ClassifyType,
    Complex,
    ConstantP,
    Expect,
    File,
    Frame(Intrinsic),
    Function,
    /// Gives its first argument, a pointer.
    Identity,
    Line,
    ObjectSize,
    /// Evaluates its arguments and does nothing.
    Prefetch,
    Shuffle,
    Stop(Intrinsic),
    VaArgPack,
    VaCopy,
    VaEnd,
    VaStart,
}

fn lookup(name: &str) -> Option<Builtin> {
    let Some(name) = name.strip_prefix("__builtin_") else {
        return Atomic::named(name).map(Builtin::Atomic);
    };
    Some(match name {
        "alloca" => Builtin::Alloca,
        "assume_aligned" | "extract_return_addr" | "frob_return_addr" => Builtin::Identity,
        "classify_type" => Builtin::ClassifyType,
        "complex" => Builtin::Complex,
        "constant_p" => Builtin::ConstantP,
        "expect" | "expect_with_probability" => Builtin::Expect,
        "FILE" => Builtin::File,
        "frame_address" => Builtin::Frame(Intrinsic::FrameAddress),
        "FUNCTION" => Builtin::Function,
        "LINE" => Builtin::Line,
        "object_size" | "dynamic_object_size" => Builtin::ObjectSize,
        "prefetch" => Builtin::Prefetch,
        "return_address" => Builtin::Frame(Intrinsic::ReturnAddress),
        "shuffle" => Builtin::Shuffle,
        "trap" => Builtin::Stop(Intrinsic::Trap),
        "unreachable" => Builtin::Stop(Intrinsic::Unreachable),
        "va_arg_pack" | "va_arg_pack_len" => Builtin::VaArgPack,
        "va_copy" => Builtin::VaCopy,
        "va_end" => Builtin::VaEnd,
        "va_start" | "c23_va_start" => Builtin::VaStart,
        _ => Builtin::Numeric(Numeric::named(name)?),
    })
}

/// The value of `__has_builtin`.
pub(crate) fn has_builtin(name: &str) -> bool {
    let plain = name.strip_prefix("__builtin_");
    let is_syntax = matches!(
        plain,
        Some("choose_expr" | "convertvector" | "offsetof" | "types_compatible_p" | "va_arg")
    );
    is_syntax
        || lookup(name).is_some_and(|builtin| !matches!(builtin, Builtin::VaArgPack))
        || library::lookup(plain.unwrap_or(name)).is_some()
}

impl Sema<'_> {
    /// The builtin that a call of `name` means, if any.
    pub fn builtin(&self, name: Name) -> Option<Builtin> {
        match self.cx.names.bytes(name) {
            b"alloca" => {
                let is_library = match self.scopes.lookup(name) {
                    Some(super::Symbol::Global(global)) => {
                        self.unit[global].linkage == crate::tree::Linkage::External
                            && self.types().is_function(self.unit[global].ty)
                    }
                    other => other.is_none(),
                };
                (is_library && self.options.builtins).then_some(Builtin::Alloca)
            }
            [b'_', b'_', ..] => lookup(&self.cx.names.text(name)),
            _ => None,
        }
    }

    pub fn builtin_call(
        &mut self,
        builtin: Builtin,
        name: Name,
        arguments: Vec<ExprId>,
        at: Location,
    ) -> ExprId {
        if arguments
            .iter()
            .any(|&argument| self.ty(argument).is_error())
        {
            return self.poisoned(at);
        }
        let result = match builtin {
            Builtin::Numeric(numeric) => self.numeric_builtin(numeric, &arguments, at),
            Builtin::Atomic(atomic) => self.atomic_builtin(atomic, &arguments, at),
            _ => self.general_builtin(builtin, &arguments, at),
        };
        result.unwrap_or_else(|| {
            self.invalid(
                at,
                format!("wrong number or types of arguments to {}", self.quote(name)),
            )
        })
    }

    pub(super) fn argument(&mut self, arguments: &[ExprId], index: usize, ty: Type) -> ExprId {
        self.assign_to(ty, arguments[index], Purpose::Argument(index))
    }

    /// Evaluates `arguments` for their effects alone, then `result`.
    pub(super) fn discarding(&mut self, arguments: &[ExprId], result: ExprId) -> ExprId {
        let effects = arguments.iter().fold(None, |effects, &argument| {
            let argument = Some(self.value(argument)).filter(|&it| !self.is_number(it));
            self.sequence(effects, argument)
        });
        self.after(effects, result)
    }

    fn general_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[ExprId],
        at: Location,
    ) -> Option<ExprId> {
        let pointer = self.unit.types.pointer_to(Type::VOID);
        Some(match (builtin, arguments) {
            (Builtin::Alloca, [_]) => {
                let size = self.argument(arguments, 0, self.types().size_type());
                self.keep_stack();
                self.intrinsic(Intrinsic::Alloca, &[size], pointer, at)
            }
            (Builtin::ClassifyType, &[operand]) => {
                let operand = self.promote(operand);
                self.int(self.type_class(self.ty(operand)), Type::INT, at)
            }
            (Builtin::Complex, &[real, imaginary]) => {
                let (real, imaginary) = (self.value(real), self.value(imaginary));
                self.types()
                    .float_kind(self.ty(real))
                    .filter(|_| self.ty(real) == self.ty(imaginary))?;
                self.make_complex(real, imaginary, at)
            }
            (Builtin::ConstantP, &[operand]) => {
                let operand = self.value(operand);
                let known = match constant::evaluate(&self.unit, operand, Reads::Const) {
                    Some(Constant::Address(base, offset)) => {
                        matches!(base, constant::Base::String(..)) && offset == 0
                    }
                    value => value.is_some(),
                };
                self.int(known.into(), Type::INT, at)
            }
            (Builtin::Expect, [_, _] | [_, _, _]) => {
                let operands = [0, 1].map(|index| self.argument(arguments, index, Type::LONG));
                let list = self.unit.add_list(operands.into());
                self.folded(
                    ExprKind::Intrinsic(Intrinsic::Expect, list),
                    Type::LONG,
                    at,
                    &operands,
                )
            }
            (Builtin::File, []) => {
                let file = self
                    .cx
                    .sources
                    .mapped_file_name(self.cx.sources.position(at)?.file);
                let element = self.unit.types.qualified(Type::CHAR, Qualifiers::CONST);
                let name = self.string(file.into_iter().map(u32::from).collect(), element, at);
                self.value(name)
            }
            (Builtin::Function, []) => {
                let name = self.function_name(at);
                self.value(name)
            }
            (Builtin::Line, []) => {
                self.int(self.cx.sources.position(at)?.line.into(), Type::INT, at)
            }
            (Builtin::Frame(intrinsic), &[level]) => match self.try_integer_constant(level)? {
                0 => self.intrinsic(intrinsic, &[], pointer, at),
                _ => self.invalid(
                    at,
                    "the frames of callers are not supported: the level must be 0",
                ),
            },
            (Builtin::Identity, [first, rest @ ..]) => {
                let first = self.value(*first);
                self.types().pointee(self.ty(first))?;
                let first = self.convert(first, pointer);
                self.discarding(rest, first)
            }
            (Builtin::ObjectSize, &[_, kind]) => {
                let unknown = if self.try_integer_constant(kind)? & 2 == 0 {
                    -1
                } else {
                    0
                };
                self.int(unknown, self.types().size_type(), at)
            }
            (Builtin::Prefetch, [_, hints @ ..]) => {
                let qualifiers = Qualifiers::CONST | Qualifiers::VOLATILE;
                let target = self.unit.types.qualified(Type::VOID, qualifiers);
                let any_pointer = self.unit.types.pointer_to(target);
                let address = self.argument(arguments, 0, any_pointer);
                let prefetch = self.intrinsic(Intrinsic::Prefetch, &[address], Type::VOID, at);
                self.discarding(hints, prefetch)
            }
            (Builtin::VaEnd, [_]) => {
                let nothing = self.nothing(at);
                self.discarding(arguments, nothing)
            }
            (Builtin::Shuffle, &[first, mask]) => self.shuffle(first, None, mask, at),
            (Builtin::Shuffle, &[first, second, mask]) => {
                self.shuffle(first, Some(second), mask, at)
            }
            (Builtin::Stop(intrinsic), []) => self.intrinsic(intrinsic, &[], Type::VOID, at),
            (Builtin::VaArgPack, []) => match &mut self.function {
                Some(function)
                    if function.was_declared
                        && self.unit[function.global].is_replaceable_inline() =>
                {
                    function.forwards_arguments = true;
                    self.int(0, Type::INT, at)
                }
                _ => self.invalid(
                    at,
                    "'va_arg_pack' is supported only in a declared function's inline wrapper",
                ),
            },
            (Builtin::VaCopy, &[to, from]) => {
                let (to, from) = (self.va_list_address(to)?, self.value(from));
                let to = self.dereference(to, at);
                let from = if self.types().is_array(self.va_list) {
                    self.dereference(from, at)
                } else {
                    from
                };
                let copy = self.assignment(to, from, at);
                self.convert(copy, Type::VOID)
            }
            (Builtin::VaStart, &[list, ..]) => {
                match self.function.as_ref().is_some_and(|it| it.is_variadic) {
                    true => {
                        let list = self.va_list_address(list)?;
                        self.intrinsic(Intrinsic::VaStart, &[list], Type::VOID, at)
                    }
                    false => self.invalid(at, "'va_start' is used in a function without '...'"),
                }
            }
            _ => return None,
        })
    }

    /// GCC's numbers for the kinds of type.
    fn type_class(&self, ty: Type) -> i128 {
        match self.types().kind(ty) {
            Kind::Void => 0,
            Kind::Int(_) | Kind::Enum(_) => 1,
            Kind::Pointer(_) | Kind::NullPtr => 5,
            Kind::Float(_) => 8,
            Kind::Complex(_) => 9,
            Kind::Record(id) => 12 + i128::from(self.types().record(id).is_union),
            _ => -1,
        }
    }

    /// The address of a `va_list`, which may be an array that has decayed.
    fn va_list_address(&mut self, list: ExprId) -> Option<ExprId> {
        if let Kind::Array(element, _) = self.types().kind(self.va_list) {
            let pointer = self.value(list);
            return (self.types().pointee(self.ty(pointer))?.unqualified() == element)
                .then_some(pointer);
        }
        let suits = self.unit.is_lvalue(list)
            && self
                .types()
                .compatible(self.ty(list).unqualified(), self.va_list);
        suits.then(|| self.address_as(list, self.va_list))
    }

    pub fn va_arg(
        &mut self,
        list: ExprId,
        TypeName { ty, prelude }: TypeName,
        at: Location,
    ) -> ExprId {
        let Some(address) = self.va_list_address(list) else {
            return self.wrong_type(list, at, "'va_arg' needs a 'va_list'");
        };
        if !self.types().is_complete(ty) || self.types().is_array(ty) {
            return self.invalid(
                at,
                format!("'va_arg' cannot take a value of type {}", self.show(ty)),
            );
        }
        let passed = self.types().promoted_argument(ty.unqualified());
        if self.types().size(passed) != self.types().size(ty) {
            self.tolerate(
                at,
                format!(
                    "{} is promoted to {} when passed through '...'",
                    self.show(ty),
                    self.show(passed)
                ),
            );
        }
        let value = self.intrinsic(Intrinsic::VaArg, &[address], passed, at);
        let value = self.convert(value, ty);
        self.after(prelude, value)
    }
}
