//! Attributes. Each known one is honoured, harmless to ignore, or refused because ignoring it would
//! change the program's meaning. An unknown one gets a warning.

use burg_ir::{Handler, TlsModel};

use super::Sema;
use crate::diagnostic::Warning;
use crate::limits::MAX_ALIGNMENT;
use crate::source::Location;
use crate::syntax::{Argument, Attribute, Attributes};
use crate::token::Name;
use crate::tree::{ExprId, Properties, Visibility};
use crate::types::{FloatKind, Kind, Signature, Type};

pub(super) const ATTRIBUTES: Warning = Warning::on("attributes");

/// The section of the objects that a program's start leaves as they are.
pub(super) const NO_INIT: &str = ".noinit";

/// The arguments that an attribute with an effect takes, and how they make an [`Attribute`].
#[derive(Clone)]
pub(crate) enum Form {
    Bare(Attribute),
    /// It may have a message, which is dropped.
    Explained(Attribute),
    Text(fn(String) -> Option<Attribute>),
    Word(fn(Name) -> Attribute),
    Priority(fn(u16) -> Attribute),
    Aligned,
    /// It may name the processor's mode, which must be the most privileged.
    Interrupt,
    Optimize,
    RegisterParameters,
    Target,
    VectorSize,
    WeakRef,
}

impl Form {
    pub fn takes_word(&self) -> bool {
        matches!(self, Self::Word(_))
    }
}

enum Treatment {
    Honoured(Form),
    Harmless,
    Refused,
    Convention,
    /// Known only where code memory lies apart.
    Progmem,
    Unknown,
}

/// They only help to diagnose or optimize, or they state what holds anyway.
const HARMLESS: &str = "\
    access alloc_align alloc_size artificial assume assume_aligned cdecl counted_by \
    designated_init error externally_visible fallthrough flatten format format_arg gcc_struct \
    hot malloc no_address_safety_analysis no_icf \
    no_profile_instrument_function no_reorder no_sanitize no_sanitize_address no_sanitize_thread \
    no_sanitize_undefined no_split_stack no_stack_protector nocf_check noclone nonstring noplt \
    reproducible returns_nonnull sentinel simd sysv_abi unavailable unsequenced \
    warn_if_not_aligned warn_unused warning";

const REFUSED: &str = "callee_pop_aggregate_return copy force_align_arg_pointer hardbool ifunc \
    ms_abi ms_hook_prologue ms_struct musttail no_caller_saved_registers \
    patchable_function_entry persistent scalar_storage_order symver target_clones";

/// These choose among the calling conventions of 32-bit machines with an x87, and mean nothing elsewhere.
const CONVENTIONS: &str = "fastcall regparm sseregparm stdcall thiscall";

fn bare(name: &str) -> &str {
    name.strip_prefix("__")
        .and_then(|name| name.strip_suffix("__"))
        .unwrap_or(name)
}

fn treatment(name: &str) -> Treatment {
    use Attribute as A;
    Treatment::Honoured(match bare(name) {
        // The C library's headers repeat these thousands of times.
        "nothrow" | "leaf" | "nonnull" | "const" | "pure" => return Treatment::Harmless,
        "alias" => Form::Text(|target| Some(A::Alias(target))),
        "aligned" => Form::Aligned,
        "always_inline" => Form::Bare(A::AlwaysInline),
        "cleanup" => Form::Word(A::Cleanup),
        "cold" => Form::Bare(A::Cold),
        "common" => Form::Bare(A::Common(true)),
        "constructor" => Form::Priority(A::Constructor),
        "deprecated" => Form::Explained(A::Deprecated),
        "destructor" => Form::Priority(A::Destructor),
        "gnu_inline" => Form::Bare(A::GnuInline),
        "interrupt" => Form::Interrupt,
        "may_alias" => Form::Bare(A::MayAlias),
        "mode" => Form::Word(A::Mode),
        "naked" => Form::Bare(A::Naked),
        "no_instrument_function" => Form::Bare(A::NoProfile),
        "nocommon" => Form::Bare(A::Common(false)),
        "noinit" => Form::Bare(A::NoInit),
        "noinline" | "noipa" => Form::Bare(A::NoInline),
        "noreturn" | "_Noreturn" => Form::Bare(A::NoReturn),
        "optimize" => Form::Optimize,
        "packed" => Form::Bare(A::Packed),
        "progmem" => return Treatment::Progmem,
        "returns_twice" => Form::Bare(A::ReturnsTwice),
        "section" => Form::Text(|name| Some(A::Section(name))),
        "signal" => Form::Bare(A::Handler(Handler::Signal)),
        "target" => Form::Target,
        "tls_model" => Form::Text(|name| {
            Some(A::TlsModel(match &*name {
                "global-dynamic" => TlsModel::GlobalDynamic,
                "local-dynamic" => TlsModel::LocalDynamic,
                "initial-exec" => TlsModel::InitialExec,
                "local-exec" => TlsModel::LocalExec,
                _ => return None,
            }))
        }),
        "transparent_union" => Form::Bare(A::TransparentUnion),
        "unused" | "maybe_unused" => Form::Bare(A::MaybeUnused),
        "used" => Form::Bare(A::Used),
        "vector_size" => Form::VectorSize,
        "visibility" => Form::Text(|name| Visibility::named(&name).map(A::Visibility)),
        "warn_unused_result" | "nodiscard" => Form::Explained(A::MustUse),
        "weak" => Form::Bare(A::Weak),
        "weakref" => Form::WeakRef,
        name if HARMLESS.split(' ').any(|it| it == name) => return Treatment::Harmless,
        name if REFUSED.split(' ').any(|it| it == name) => return Treatment::Refused,
        name if CONVENTIONS.split(' ').any(|it| it == name) => return Treatment::Convention,
        _ => return Treatment::Unknown,
    })
}

/// The value of `__has_attribute`. It promises no instruction set through `target`.
pub(crate) fn has_attribute(name: &str) -> bool {
    bare(name) != "target"
        && matches!(
            treatment(name),
            Treatment::Honoured(_) | Treatment::Harmless
        )
}

/// The value of `__has_c_attribute`.
pub(crate) fn has_c_attribute(name: &str) -> u32 {
    match name.split_once("::") {
        Some((vendor, name)) => (bare(vendor) == "gnu" && has_attribute(name)).into(),
        None => match bare(name) {
            "deprecated" | "fallthrough" | "maybe_unused" | "nodiscard" | "noreturn"
            | "_Noreturn" | "reproducible" | "unsequenced" => 202311,
            _ => 0,
        },
    }
}

pub(super) fn has(attributes: &Attributes, wanted: &Attribute) -> bool {
    attributes.iter().any(|(attribute, _)| attribute == wanted)
}

pub(super) fn requested_alignment(attributes: &Attributes) -> Option<u32> {
    let alignments = attributes
        .iter()
        .filter_map(|(attribute, _)| match attribute {
            Attribute::Aligned(align) => Some(*align),
            _ => None,
        });
    alignments.max()
}

impl Sema<'_> {
    /// How to read the attribute's arguments, or `None` if they are to be skipped. In brackets,
    /// only the standard's attributes go without a vendor.
    pub fn attribute_form(
        &mut self,
        in_brackets: bool,
        vendor: Option<Name>,
        name: Name,
        at: Location,
    ) -> Option<Form> {
        let layout = &self.types().model.layout;
        let has_conventions = layout.pointer == burg_ir::Type::I32
            && layout.float_format(layout.long_double) == Some(burg_ir::FloatFormat::Extended);
        let is_ours = match vendor {
            Some(vendor) => bare(&self.cx.names.text(vendor)) == "gnu",
            None => !in_brackets || has_c_attribute(&self.cx.names.text(name)) != 0,
        };
        match if is_ours {
            treatment(&self.cx.names.text(name))
        } else {
            Treatment::Unknown
        } {
            Treatment::Honoured(form) => return Some(form),
            Treatment::Harmless => {}
            Treatment::Convention if !has_conventions => self.warn(
                ATTRIBUTES,
                at,
                format!(
                    "the attribute {} means nothing on this target",
                    self.quote(name)
                ),
            ),
            Treatment::Convention if bare(&self.cx.names.text(name)) == "regparm" => {
                return Some(Form::RegisterParameters);
            }
            Treatment::Convention if bare(&self.cx.names.text(name)) == "stdcall" => {
                return Some(Form::Bare(Attribute::Stdcall));
            }
            Treatment::Refused | Treatment::Convention => self.error(
                at,
                format!("the attribute {} is not supported", self.quote(name)),
            ),
            Treatment::Progmem if self.options.code_memory => {
                return Some(Form::Bare(Attribute::Progmem));
            }
            Treatment::Unknown | Treatment::Progmem => self.warn(
                ATTRIBUTES,
                at,
                format!("unknown attribute {} is ignored", self.quote(name)),
            ),
        }
        None
    }

    pub fn attribute(
        &mut self,
        form: Form,
        name: Name,
        arguments: &[Argument],
        at: Location,
    ) -> Option<Attribute> {
        let attribute = match (form, arguments) {
            (Form::Bare(attribute), []) | (Form::Explained(attribute), [] | [_]) => Some(attribute),
            (Form::Text(make), &[Argument::Expr(text)]) => self.string_text(text).and_then(make),
            (Form::Word(make), &[Argument::Word(word)]) => Some(make(word)),
            (Form::Priority(make), []) => Some(make(u16::MAX)),
            (Form::Priority(make), &[Argument::Expr(priority)]) => {
                self.integer_constant(priority)?.try_into().ok().map(make)
            }
            (Form::Aligned, []) => {
                Some(Attribute::Aligned(self.types().model.layout.biggest_align))
            }
            (Form::Aligned, &[Argument::Expr(align)]) => Some(Attribute::Aligned(
                self.alignment(align).filter(|&it| it > 0)?,
            )),
            (Form::VectorSize, &[Argument::Expr(size)]) => self
                .integer_constant(size)?
                .try_into()
                .ok()
                .map(Attribute::VectorSize),
            (Form::Interrupt, []) => Some(Attribute::Handler(Handler::Interrupt)),
            (Form::Interrupt, &[Argument::Expr(mode)]) => (self.string_text(mode))
                .filter(|mode| mode == "machine")
                .map(|_| Attribute::Handler(Handler::Interrupt)),
            (Form::Optimize, _) => {
                let flags = self.flags_given(arguments);
                Some(self.optimization(&flags, at))
            }
            (Form::Target, _) => {
                let flags = self.flags_given(arguments);
                self.check_target_flags(&flags, at);
                return None;
            }
            (Form::RegisterParameters, &[Argument::Expr(count)]) => {
                u8::try_from(self.integer_constant(count)?)
                    .ok()
                    .filter(|&it| it <= 3)
                    .map(Attribute::RegisterParameters)
            }
            (Form::WeakRef, []) => Some(Attribute::WeakRef(None)),
            (Form::WeakRef, &[Argument::Expr(target)]) => self
                .string_text(target)
                .map(|it| Attribute::WeakRef(Some(it))),
            _ => None,
        };
        if attribute.is_none() {
            self.error(
                at,
                format!("invalid arguments to the attribute {}", self.quote(name)),
            );
        }
        attribute
    }

    /// The texts of arguments that are strings or numbers.
    fn flags_given(&self, arguments: &[Argument]) -> Vec<String> {
        let text = |argument: &Argument| match *argument {
            Argument::Expr(it) => self
                .string_text(it)
                .or(self.unit.as_int(it).map(|it| it.to_string())),
            Argument::Word(_) => None,
        };
        arguments.iter().filter_map(text).collect()
    }

    /// A requested alignment, where 0 asks for nothing.
    pub fn alignment(&mut self, expr: ExprId) -> Option<u32> {
        let value = u32::try_from(self.integer_constant(expr)?).ok();
        let valid = value.filter(|&it| it == 0 || it.is_power_of_two() && it <= MAX_ALIGNMENT);
        if valid.is_none() {
            self.error(
                self.unit[expr].at,
                format!("an alignment must be a power of two, at most {MAX_ALIGNMENT}"),
            );
        }
        valid
    }

    /// Applies `stdcall` to a function or a pointer to one. As in GCC, a variadic function ignores it.
    pub(super) fn with_stdcall(&mut self, ty: Type, at: Location) -> Type {
        let function = self.types().pointee(ty).unwrap_or(ty);
        match self.types().signature(function).cloned() {
            Some(signature) => {
                let pops_arguments = !signature.variadic;
                self.with_signature(
                    ty,
                    Signature {
                        pops_arguments,
                        ..signature
                    },
                )
            }
            None => {
                self.error(
                    at,
                    "'stdcall' applies only to a function or a pointer to one",
                );
                ty
            }
        }
    }

    /// Applies `regparm` to a function or a pointer to one. As in GCC, a variadic function ignores it.
    pub(super) fn with_register_parameters(&mut self, ty: Type, count: u8, at: Location) -> Type {
        let (types, target) = (self.types(), self.types().pointee(ty));
        let is_word = |ty: &Type| {
            (types.is_integer(*ty) || types.is_pointer_like(*ty))
                && types.size(*ty) <= types.model.pointer.size
        };
        let is_simple = |it: &Signature| {
            let result_is_value =
                types.is_void(it.result) || types.is_real(it.result) || is_word(&it.result);
            it.prototyped && result_is_value && it.parameters.iter().take(count.into()).all(is_word)
        };
        let signature = match types.signature(target.unwrap_or(ty)) {
            Some(signature) if count == 0 || signature.variadic => return ty,
            Some(signature) if is_simple(signature) => Signature {
                register_parameters: count,
                ..signature.clone()
            },
            _ => {
                self.error(
                    at,
                    "'regparm' needs a prototype with words in and a scalar out",
                );
                return ty;
            }
        };
        self.with_signature(ty, signature)
    }

    /// A function type, or a pointer to one, with another signature.
    fn with_signature(&mut self, ty: Type, signature: Signature) -> Type {
        let target = self.types().pointee(ty);
        let types = &mut self.unit.types;
        let function = types.function(signature);
        let changed = if target.is_some() {
            types.pointer_to(function)
        } else {
            function
        };
        types.qualified(changed, ty.qualifiers())
    }

    /// Applies `mode` and `vector_size`.
    pub(super) fn reshaped(&mut self, mut ty: Type, attributes: &Attributes) -> Type {
        for (attribute, at) in attributes {
            match *attribute {
                _ if ty.is_error() => {}
                Attribute::VectorSize(bytes) => ty = self.vector_type(ty, bytes, *at),
                Attribute::Mode(mode) => match self.type_of_mode(ty, bare(&self.text(mode))) {
                    Some(changed) => ty = self.unit.types.qualified(changed, ty.qualifiers()),
                    None => self.error(
                        *at,
                        format!(
                            "the mode {} does not suit {}",
                            self.quote(mode),
                            self.show(ty)
                        ),
                    ),
                },
                _ => {}
            }
        }
        ty
    }

    pub(super) fn type_of_mode(&mut self, ty: Type, mode: &str) -> Option<Type> {
        use burg_ir::Type::{F32, F64, F80, F128};
        let types = &mut self.unit.types;
        if types.is_integer(ty) {
            let bytes = match mode {
                "QI" | "byte" => 1,
                "HI" => 2,
                "SI" => 4,
                "DI" => 8,
                "TI" => 16,
                "word" | "pointer" | "unwind_word" => types.model.pointer.size,
                _ => return None,
            };
            let kind = types
                .model
                .int_of_width(bytes * u64::from(types.model.byte_bits));
            let kind = kind.or((mode == "TI").then_some(crate::types::IntKind::Int128))?;
            return Some(Type::int(if types.is_signed(ty) {
                kind
            } else {
                kind.unsigned()
            }));
        }
        let precision = mode.strip_suffix(if types.is_complex(ty) { 'C' } else { 'F' })?;
        let machine = [("S", F32), ("D", F64), ("X", F80), ("T", F128)]
            .into_iter()
            .find(|it| it.0 == precision)?
            .1;
        let real = Type::float(
            FloatKind::ALL
                .into_iter()
                .find(|&it| types.model.float(it).machine == machine)?,
        );
        match types.kind(ty) {
            Kind::Complex(_) => Some(types.intern(Kind::Complex(real))),
            Kind::Float(_) => Some(real),
            _ => None,
        }
    }
}

impl Properties {
    /// Takes in the attributes of one more declaration.
    pub(super) fn absorb(&mut self, attributes: &Attributes) {
        for (attribute, _) in attributes {
            match attribute {
                Attribute::Alias(target) => self.alias = Some(target.as_str().into()),
                Attribute::AlwaysInline => self.always_inline = true,
                Attribute::Cold => self.cold = true,
                Attribute::Common(common) => self.common = Some(*common),
                Attribute::Constructor(priority) => self.constructor = Some(*priority),
                Attribute::Destructor(priority) => self.destructor = Some(*priority),
                Attribute::GnuInline => self.gnu_inline = true,
                // With both attributes, as avr-libc's `ISR_NOBLOCK` gives, `interrupt` holds.
                Attribute::Handler(_) if self.handler == Some(Handler::Interrupt) => {}
                Attribute::Handler(kind) => {
                    (self.handler, self.used, self.no_inline) = (Some(*kind), true, true)
                }
                Attribute::Naked => (self.naked, self.no_inline) = (true, true),
                Attribute::NoInit => self.section = Some(NO_INIT.into()),
                Attribute::Deprecated => self.deprecated = true,
                Attribute::MaybeUnused => self.maybe_unused = true,
                Attribute::MustUse => self.must_use = true,
                Attribute::NoInline => self.no_inline = true,
                Attribute::TlsModel(model) => self.tls_model = Some(*model),
                Attribute::NoProfile => self.no_profile = true,
                Attribute::NoReturn => self.no_return = true,
                Attribute::Optimize {
                    wrapv,
                    lax_aliasing,
                } => {
                    self.wrapv |= wrapv;
                    self.lax_aliasing |= lax_aliasing;
                }
                Attribute::Progmem => self.progmem = true,
                Attribute::ReturnsTwice => self.returns_twice = true,
                Attribute::Section(name) => self.section = Some(name.as_str().into()),
                Attribute::Used => self.used = true,
                Attribute::Visibility(visibility) => self.visibility = Some(*visibility),
                Attribute::Weak => self.weak = true,
                Attribute::WeakRef(target) => {
                    (self.weak, self.weak_reference) = (true, true);
                    self.alias = target.as_deref().map(Box::from).or(self.alias.take());
                }
                Attribute::Aligned(_)
                | Attribute::Cleanup(_)
                | Attribute::MayAlias
                | Attribute::Mode(_)
                | Attribute::Packed
                | Attribute::RegisterParameters(_)
                | Attribute::Stdcall
                | Attribute::TransparentUnion
                | Attribute::VectorSize(_) => {}
            }
        }
        // A weak reference is only another spelling of its target.
        if self.weak_reference && self.alias.is_some() {
            self.symbol = self.alias.take();
        }
    }
}
