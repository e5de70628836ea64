//! The list of expansions. Each is a function that gives `None`, before it emits anything that
//! matters, if it does not apply to the key; that depends on the key and the facts alone.

mod arithmetic;
mod atomic;
mod bits;
mod compare;
mod float;
mod halves;
mod runtime;
pub(crate) mod shift;
mod widen;

use burg_ir::Type;

use crate::{Condition, Emitter, Key};

/// What [`Emitter::apply`] was given.
pub(crate) struct Operands<'a, E: Emitter> {
    pub values: &'a [E::Value],
    pub labels: &'a [E::Label],
}

impl<E: Emitter> Clone for Operands<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E: Emitter> Copy for Operands<'_, E> {}

impl<E: Emitter> Operands<'_, E> {
    /// The values, if there are that many.
    fn exactly<const N: usize>(self) -> Option<[E::Value; N]> {
        self.values.try_into().ok()
    }

    /// The comparison of a key that has one.
    fn condition(self, key: Key) -> Option<Condition<E::Value>> {
        Some(Condition::new(key.compare?, self.values[0], self.values[1]))
    }
}

/// The integer type of half the width, if the machine has it.
fn half(e: &impl Emitter, ty: Type) -> Option<Type> {
    Type::int(ty.bits() / 2).filter(|&half| ty.is_int() && e.facts().has(half))
}

/// The value with only the top bit of the type set.
fn top_bit(ty: Type) -> u128 {
    1 << (ty.bits() - 1)
}

macro_rules! expansions {
    ($($name:ident => $function:path $([$($argument:expr),*])?,)*) => {
        /// A way to carry out some keys with others. Of two that cost the same, the earlier wins.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Expansion {
            $($name,)*
        }

        impl Expansion {
            pub const ALL: &[Expansion] = &[$(Expansion::$name,)*];

            pub fn run<E: Emitter>(
                self,
                emitter: &mut E,
                key: Key,
                operands: Operands<E>,
            ) -> Option<E::Value> {
                match self {
                    $(Expansion::$name => $function(emitter, key, operands $($(, $argument)*)?),)*
                }
            }
        }
    };
}

expansions! {
    General => general,

    Mirrored => compare::mirrored,
    Negated => compare::negated,
    OtherSignedness => compare::other_signedness,
    EqualByDifference => compare::equal_by_difference,
    EqualByOrder => compare::equal_by_order,
    OrderBySign => compare::order_by_sign,
    StrictOrEqual => compare::strict_or_equal,
    ThroughFlag32 => compare::through_flag[Type::I32],
    ThroughWordFlag => compare::through_word_flag,
    ByBranch => compare::by_branch,
    FlagBySelect => compare::flag_by_select,
    SelectByMask => compare::select_by_mask,

    WidenTo16 => widen::operator[Type::I16],
    WidenTo32 => widen::operator[Type::I32],
    WidenTo64 => widen::operator[Type::I64],
    CompareZeroExtended16 => widen::comparison[Type::I16, false],
    CompareZeroExtended32 => widen::comparison[Type::I32, false],
    CompareZeroExtended64 => widen::comparison[Type::I64, false],
    CompareSignExtended16 => widen::comparison[Type::I16, true],
    CompareSignExtended32 => widen::comparison[Type::I32, true],
    CompareSignExtended64 => widen::comparison[Type::I64, true],
    ResultAs8 => widen::result[Type::I8],
    ResultAs16 => widen::result[Type::I16],
    ResultAs32 => widen::result[Type::I32],
    ResultAs64 => widen::result[Type::I64],
    ExtendByMask => widen::extend_by_mask,
    ExtendByShifts => widen::extend_by_shifts,

    HalvesOperator => halves::operator,
    HalvesConversion => halves::conversion,
    HalvesComparison => halves::comparison,
    HalvesSelect => halves::select,

    Identity => arithmetic::identity,
    OtherIdentity => arithmetic::other_identity,
    HighProductByDouble => arithmetic::high_product_by_double,
    HighProductByQuarters => arithmetic::high_product_by_quarters,

    ShiftByOne => shift::by_one,
    ShiftByLoop => shift::by_loop,
    ShiftByOtherFill => shift::by_other_fill,
    ShiftHalves => shift::halves,
    Rotate => shift::rotate,

    CountByOtherCount => bits::by_other_count,
    CountByPopulation => bits::by_population,
    PopulationByMultiply => bits::population[true],
    PopulationByShifts => bits::population[false],
    SwapByMasks => bits::swap_by_masks,

    SoftFloat => float::soft,
    BitcastThroughMemory => float::bitcast_through_memory,
    SignByBits => float::sign_by_bits,
    AbsByNegation => float::abs_by_negation,
    ThroughF64 => float::through_wider[Type::F64],
    ThroughF80 => float::through_wider[Type::F80],
    ConvertThrough16 => float::through_integer[Type::I16],
    ConvertThrough32 => float::through_integer[Type::I32],
    ConvertThrough64 => float::through_integer[Type::I64],
    UnsignedBySigned => float::unsigned_by_signed,
    FloatFromHalves => float::from_halves,

    ExchangeWithin32 => atomic::exchange_within[Type::I32],
    ExchangeWithin64 => atomic::exchange_within[Type::I64],
    FenceByExchange => atomic::fence_by_exchange,

    Runtime => runtime::call,
}

/// Puts a key's constant in a register.
fn general<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    key.by_constant
        .then(|| e.apply(key.general(), operands.values, operands.labels))
}
