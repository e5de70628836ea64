//! Calls and intrinsics.

use std::sync::Arc;

use burg_ir::{self as ir, CallSite, Node, Op, Signature, Terminator, Value};

use super::abi::passed_as;
use super::expression::Operand;
use super::function::FunctionLowering;
use super::place::Place;
use super::space::Space;
use crate::source::Location;
use crate::tree::{Definition, ExprId, ExprKind, Global, Intrinsic};
use crate::types::Type;

impl FunctionLowering<'_, '_> {
    /// An aggregate result goes to `destination`, if there is one.
    pub fn call(
        &mut self,
        callee: ExprId,
        arguments: &[ExprId],
        at: Location,
        destination: Option<Place>,
    ) -> Operand {
        let function = self
            .types
            .pointee(self.unit[callee].ty)
            .expect("a callee is a pointer");
        let result = self
            .types
            .signature(function)
            .expect("a callee points to a function")
            .result;
        let global = self
            .unit
            .direct_callee(callee)
            .map(|global| &self.unit[global]);
        let mut values = Vec::with_capacity(arguments.len() + 2);
        values.push(self.callee(callee));
        for &argument in arguments {
            values.push(self.argument(argument));
        }
        let signature = self.call_signature(function, arguments, global);
        self.locate(at);
        let returns_twice = global.is_some_and(|global| self.returns_twice(global));
        let call =
            |this: &mut Self| this.call_site(Op::Call, signature, values, result, destination);
        let value = match returns_twice {
            true => self.keeping_due(call),
            false => call(self),
        };
        self.builder.attributes.calls_setjmp |= returns_twice;
        if global.is_some_and(|global| global.properties.no_return) {
            self.terminate(Terminator::default());
        }
        value
    }

    fn argument(&mut self, argument: ExprId) -> Value {
        let ty = self.unit[argument].ty;
        match (self.operand(argument), passed_as(self.types, ty)) {
            (Operand::Scalar(value), _) => value,
            (Operand::Memory(place), passed) if self.is_value(passed) => {
                self.read(place.punned(), passed).scalar()
            }
            // The convention may count on the type's alignment, which a packed member lacks.
            (Operand::Memory(place), _)
                if place.align >= self.types.align(ty)
                    && !place.volatile
                    && place.space == Space::Data =>
            {
                place.address
            }
            (operand, _) => self.copy_of(operand, ty).address,
        }
    }

    fn call_signature(
        &mut self,
        function: Type,
        arguments: &[ExprId],
        global: Option<&Global>,
    ) -> Arc<Signature> {
        let (unit, types) = (self.unit, self.types);
        let declared = types
            .signature(function)
            .expect("a callee points to a function");
        let given = arguments.iter().map(|&argument| unit[argument].ty);
        if declared.prototyped && !declared.variadic {
            if let Some(known) = self.outer.abi.signatures.get(&function) {
                return known.clone();
            }
            let mut signature = self.outer.signature(given, declared.result, None);
            signature.register_params = declared.register_parameters;
            signature.callee_pops = declared.pops_arguments;
            let signature = Arc::new(signature);
            self.outer
                .abi
                .signatures
                .insert(function, signature.clone());
            return signature;
        }
        let defined = global.filter(|it| matches!(it.definition, Definition::Function(_)));
        let actual = defined.and_then(|it| types.signature(it.ty));
        let variadic = match actual {
            _ if declared.prototyped => Some(declared.parameters.len()),
            Some(actual) => actual
                .variadic
                .then_some(actual.parameters.len().min(arguments.len())),
            None => Some(arguments.len()),
        };
        let mut signature = self.outer.signature(given, declared.result, variadic);
        signature.unprototyped = !declared.prototyped && actual.is_none();
        Arc::new(signature)
    }

    fn returns_twice(&self, global: &Global) -> bool {
        let name = global
            .name
            .map_or(&[][..], |name| self.outer.cx.names.bytes(name));
        let name = name
            .strip_prefix(b"__")
            .or(name.strip_prefix(b"_"))
            .unwrap_or(name);
        global.properties.returns_twice
            || matches!(
                name,
                b"setjmp" | b"sigsetjmp" | b"savectx" | b"vfork" | b"getcontext"
            )
    }

    /// `values` are the callee or the `va_list`, and then the arguments.
    pub fn call_site(
        &mut self,
        op: Op,
        signature: Arc<Signature>,
        mut values: Vec<Value>,
        result: Type,
        destination: Option<Place>,
    ) -> Operand {
        let place = signature
            .returns_aggregate()
            .then(|| destination.unwrap_or_else(|| self.temporary(result)));
        if let Some(place) = place {
            values.insert(1, place.address);
        }
        let value = self.builder.call_site(op, CallSite::new(signature, values));
        match place {
            Some(place) => self.read(place, result),
            None if self.types.is_void(result) => Operand::Void,
            None => Operand::Scalar(value),
        }
    }

    /// Evaluates `expr` into an object that nothing else can see yet, which spares a call a copy.
    pub fn evaluate_into(&mut self, place: Place, ty: Type, expr: ExprId) {
        let suits_call = self.types.as_record(ty).is_some()
            && place.align >= self.types.align(ty)
            && !place.volatile;
        if let (ExprKind::Call(callee, arguments), true) = (self.unit[expr].kind, suits_call) {
            self.call(
                callee,
                &self.unit[arguments],
                self.unit[expr].at,
                Some(place),
            );
        } else {
            let value = self.operand(expr);
            self.write(place, ty, value);
        }
    }

    pub fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[ExprId], ty: Type) -> Operand {
        if let Intrinsic::CompareExchange(order) = intrinsic {
            let (object, expected) = (
                self.pointee_place(arguments[0]),
                self.pointee_place(arguments[1]),
            );
            let new = self.operand(arguments[2]);
            let swapped =
                self.compare_exchange(object, self.unit[arguments[2]].ty, expected, new, order);
            return self.truth_value(swapped, ty);
        }
        let values: Vec<Value> = arguments
            .iter()
            .map(|&argument| self.scalar(argument))
            .collect();
        let mut yielding =
            |op| Operand::Scalar(self.builder.push(Node::new(op, self.pointer, &values)));
        match intrinsic {
            Intrinsic::Alloca => return yielding(Op::Alloca),
            Intrinsic::FrameAddress => return yielding(Op::FrameAddr),
            Intrinsic::ReturnAddress => return yielding(Op::ReturnAddr),
            Intrinsic::VaArg => {
                let signature =
                    Signature::new(vec![self.pointer.into()], Some(self.outer.abi_type(ty)));
                return self.call_site(Op::VaArg, signature.into(), values, ty, None);
            }
            Intrinsic::SignBit => {
                let negative = self.sign_bit(values[0], self.unit[arguments[0]].ty);
                return self.truth_value(negative, ty);
            }
            Intrinsic::CompareAndSwap => {
                let ty = self.builder.ty(values[1]);
                return Operand::Scalar(self.atomic(Op::Cas, ty, &values, ir::Order::SeqCst));
            }
            Intrinsic::CopyMemory => {
                let access = ir::Access::aligned(1);
                self.builder
                    .push(Node::new(Op::Copy, ir::Type::Void, &values).with_access(access));
            }
            Intrinsic::FillMemory => self.fill(Place::at(values[0], 1), values[1], values[2]),
            Intrinsic::VaStart => self.effect(Op::VaStart, &values),
            Intrinsic::Prefetch => self.effect(Op::Prefetch, &values),
            Intrinsic::Fence(order) => _ = self.atomic(Op::Fence, ir::Type::Void, &[], order),
            Intrinsic::Trap => {
                self.effect(Op::Trap, &[]);
                self.terminate(Terminator::default());
            }
            Intrinsic::Unreachable => self.terminate(Terminator::default()),
            Intrinsic::Expect | Intrinsic::Ordered(_) | Intrinsic::CompareExchange(_) => {}
        }
        if self.types.is_void(ty) {
            Operand::Void
        } else {
            Operand::Scalar(values[0])
        }
    }

    fn pointee_place(&mut self, pointer: ExprId) -> Place {
        let align = self
            .types
            .pointee(self.unit[pointer].ty)
            .map_or(1, |target| self.types.align(target));
        Place::at(self.scalar(pointer), align).punned()
    }
}
