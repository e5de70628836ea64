//! Function calls, and the implicit declarations of old C.

use super::Sema;
use super::conversion::Purpose;
use super::scope::Symbol;
use crate::diagnostic::Warning;
use crate::preprocess::Standard;
use crate::source::Location;
use crate::token::Name;
use crate::tree::{ExprId, ExprKind, Global, Linkage};
use crate::types::{Signature, Type};

const IMPLICIT_DECLARATION: Warning = Warning::on("implicit-function-declaration").required();

impl Sema<'_> {
    /// An identifier that is about to be called.
    pub fn callee(&mut self, name: Name, at: Location) -> ExprId {
        if !self.is_declared(name) {
            if let Some(function) = self.named_library_builtin(name, at) {
                return function;
            } else if self.cx.names.bytes(name).starts_with(b"__builtin_") {
                return self.invalid(
                    at,
                    format!("the builtin {} is not supported", self.quote(name)),
                );
            }
            self.declare_implicitly(name, at);
        }
        self.named(name, at)
    }

    /// As in GCC, a function of the standard library gets its true type.
    fn declare_implicitly(&mut self, name: Name, at: Location) {
        if self.standard() > Standard::C89 {
            self.warn(
                IMPLICIT_DECLARATION,
                at,
                format!("implicit declaration of function {}", self.quote(name)),
            );
        }
        let known = self.linked.get(&name).copied().or_else(|| {
            self.library_function(name)
                .filter(|_| self.options.builtins)
        });
        let global = known.unwrap_or_else(|| {
            let signature = Signature {
                result: Type::INT,
                parameters: Box::new([]),
                variadic: false,
                prototyped: false,
                register_parameters: 0,
                pops_arguments: false,
            };
            let global = Global::new(
                Some(name),
                self.unit.types.function(signature),
                at,
                Linkage::External,
            );
            let global = self.unit.add_global(Global {
                is_implicit: true,
                ..global
            });
            self.linked.insert(name, global);
            global
        });
        self.scopes.bind(name, Symbol::Global(global), at);
    }

    pub fn call(&mut self, callee: ExprId, mut arguments: Vec<ExprId>, at: Location) -> ExprId {
        let callee = self.value(callee);
        let function = self.types().pointee(self.ty(callee)).unwrap_or(Type::ERROR);
        let Some(signature) = self.types().signature(function) else {
            return self.wrong_type(callee, at, "only a function can be called");
        };
        let (result, expected) = (signature.result.unqualified(), signature.parameters.len());
        let is_open = signature.variadic || !signature.prototyped;
        let named = self.unit.direct_callee(callee);
        if named.is_some_and(|it| self.unit[it].properties.handler.is_some()) {
            return self.invalid(at, "an interrupt handler cannot be called");
        }
        if arguments.len() < expected || arguments.len() > expected && !is_open {
            let (amount, given) = (
                if arguments.len() < expected {
                    "few"
                } else {
                    "many"
                },
                arguments.len(),
            );
            self.error(
                at,
                format!("too {amount} arguments in a call: expected {expected}, have {given}"),
            );
            if let Some(global) = self.unit.direct_callee(callee) {
                self.note(
                    self.unit[global].at,
                    format!("{} is declared here", self.quote(self.unit[global].name)),
                );
            }
            return self.poisoned(at);
        } else if !self.types().is_void(result) && !self.types().is_complete(result) {
            return self.invalid(
                at,
                format!(
                    "the function returns the incomplete type {}",
                    self.show(result)
                ),
            );
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            let parameter = self
                .types()
                .signature(function)
                .and_then(|it| it.parameters.get(index).copied());
            *argument = match parameter {
                Some(ty) => self.pass(*argument, ty, index),
                None => self.promote_argument(*argument),
            };
        }
        if let Some(inlined) = self.open_coded(callee, &arguments, result, at) {
            return inlined;
        }
        let arguments = self.unit.add_list(arguments.into());
        self.node(ExprKind::Call(callee, arguments), result, at)
    }

    /// A transparent union takes a value of any of its members' types.
    fn pass(&mut self, argument: ExprId, parameter: Type, index: usize) -> ExprId {
        let argument = self.value(argument);
        let given = self.ty(argument);
        if let Some(union) = self
            .types()
            .as_record(parameter)
            .filter(|it| it.transparent)
        {
            let members: Vec<Type> = union
                .fields
                .iter()
                .map(|field| field.ty.unqualified())
                .collect();
            let member = members.into_iter().find(|&member| {
                match (self.types().pointee(member), self.types().pointee(given)) {
                    (Some(_), _) if self.is_null_pointer_constant(argument) => true,
                    (Some(to), Some(from)) => self.pointer_mismatch(to, from).is_none(),
                    _ => self.types().compatible(member, given),
                }
            });
            if let Some(member) = member {
                let member = self.convert(argument, member);
                return self.union_holding(parameter.unqualified(), member);
            }
        }
        self.assign_to(parameter, argument, Purpose::Argument(index))
    }
}
