//! The predefined macros, worked out from the dialect and the data layout, and written as the
//! `#define` lines that the preprocessor reads first.

use std::fmt::Write;

use burg_ir::{CInt, DataLayout, Endian, FloatFormat, Type};

use super::{Options, Standard};

/// GCC 4.8 is the last release from which programs do not expect vector intrinsics and per-function
/// instruction sets.
const CONSTANT: &str = concat!(
    "#define __burgcc__ 1\n",
    "#define __VERSION__ \"4.8.5 compatible burgcc ",
    env!("CARGO_PKG_VERSION"),
    "\"\n",
    "#define __GNUC__ 4
#define __GNUC_MINOR__ 8
#define __GNUC_PATCHLEVEL__ 5
#define __STDC__ 1
#define __STDC_UTF_16__ 1
#define __STDC_UTF_32__ 1
#define __STDC_EMBED_NOT_FOUND__ 0
#define __STDC_EMBED_FOUND__ 1
#define __STDC_EMBED_EMPTY__ 2
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __ORDER_PDP_ENDIAN__ 3412
#define __ATOMIC_RELAXED 0
#define __ATOMIC_CONSUME 1
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_ACQ_REL 4
#define __ATOMIC_SEQ_CST 5
#define __GCC_ATOMIC_TEST_AND_SET_TRUEVAL 1
#define __FLT_RADIX__ 2
#define __FLT_EVAL_METHOD__ 0
#define __FINITE_MATH_ONLY__ 0
#define __PRAGMA_REDEFINE_EXTNAME 1
#define __REGISTER_PREFIX__
#define __USER_LABEL_PREFIX__
"
);

pub(super) fn definitions(options: &Options, layout: &DataLayout) -> String {
    let mut macros = Definitions {
        text: CONSTANT.to_owned(),
        layout,
    };
    macros.text.reserve(16 << 10);
    macros.language(options);
    macros.machine(options.atomic_bits);
    macros.basic_integers();
    macros.sized_integers();
    macros.floats();
    if !options.only_standard_macros {
        return macros.text;
    }
    let is_standard = |line: &&str| line.contains(" __STDC") || line.contains(" __ASSEMBLER__");
    macros
        .text
        .split_inclusive('\n')
        .filter(is_standard)
        .collect()
}

/// A standard integer type.
#[derive(Clone, Copy)]
struct Integer {
    ty: Type,
    /// Its names when signed and when unsigned.
    names: [&'static str; 2],
    suffix: &'static str,
}

const SIGNED: usize = 0;
const UNSIGNED: usize = 1;

struct Definitions<'a> {
    text: String,
    layout: &'a DataLayout,
}

macro_rules! define {
    ($macros:expr, $($line:tt)*) => {{
        _ = writeln!($macros.text, "#define {}", format_args!($($line)*));
    }};
}

impl Definitions<'_> {
    fn language(&mut self, options: &Options) {
        define!(self, "__STDC_HOSTED__ {}", u8::from(options.is_hosted));
        if options.is_assembly {
            return define!(self, "__ASSEMBLER__ 1");
        }
        match options.dialect.standard {
            Standard::C89 => {}
            Standard::C99 => define!(self, "__STDC_VERSION__ 199901L"),
            Standard::C11 => define!(self, "__STDC_VERSION__ 201112L"),
            Standard::C17 => define!(self, "__STDC_VERSION__ 201710L"),
            Standard::C23 => define!(self, "__STDC_VERSION__ 202311L"),
        }
        if !options.dialect.gnu {
            define!(self, "__STRICT_ANSI__ 1");
        }
    }

    fn machine(&mut self, atomic_bits: u32) {
        let layout = self.layout;
        let order = if layout.endian == Endian::Big {
            "BIG"
        } else {
            "LITTLE"
        };
        define!(self, "__BYTE_ORDER__ __ORDER_{order}_ENDIAN__");
        define!(self, "__FLOAT_WORD_ORDER__ __ORDER_{order}_ENDIAN__");
        define!(self, "__CHAR_BIT__ {}", layout.byte.bits());
        define!(self, "__BIGGEST_ALIGNMENT__ {}", layout.biggest_align);
        define!(
            self,
            "__SIZEOF_POINTER__ {}",
            layout.size_of(layout.pointer)
        );
        if !layout.char_signed {
            define!(self, "__CHAR_UNSIGNED__ 1");
        }
        if (layout.int, layout.long, layout.pointer) == (Type::I32, Type::I64, Type::I64) {
            define!(self, "__LP64__ 1");
            define!(self, "_LP64 1");
        }
        if layout.pointer == Type::I64 {
            define!(self, "__SIZEOF_INT128__ {}", layout.size_of(Type::I128));
        }
        for (name, ty) in [
            ("BOOL", layout.byte),
            ("CHAR", layout.byte),
            ("CHAR16_T", Type::I16),
            ("CHAR32_T", Type::I32),
            ("WCHAR_T", layout.int_type(layout.wchar)),
            ("SHORT", layout.short),
            ("INT", layout.int),
            ("LONG", layout.long),
            ("LLONG", layout.long_long),
            ("POINTER", layout.pointer),
        ] {
            let is_always = ty.bits() <= layout.pointer.bits().max(atomic_bits);
            define!(
                self,
                "__GCC_ATOMIC_{name}_LOCK_FREE {}",
                1 + u8::from(is_always)
            );
        }
        for &ty in Type::INTS
            .iter()
            .filter(|&&ty| layout.byte <= ty && ty.bits() <= atomic_bits)
        {
            define!(
                self,
                "__GCC_HAVE_SYNC_COMPARE_AND_SWAP_{} 1",
                layout.width_of(ty)
            );
        }
    }

    fn character(&self) -> Integer {
        Integer {
            ty: self.layout.byte,
            names: ["signed char", "unsigned char"],
            suffix: "",
        }
    }

    fn ranked(&self, rank: CInt) -> Integer {
        let (names, suffix) = match rank {
            CInt::Short => (["short int", "short unsigned int"], ""),
            CInt::Int => (["int", "unsigned int"], ""),
            CInt::Long => (["long int", "long unsigned int"], "L"),
            _ => (["long long int", "long long unsigned int"], "LL"),
        };
        let ty = self.layout.int_type(rank);
        Integer { ty, names, suffix }
    }

    /// The narrowest type of at least so many bits, `int` by preference.
    fn at_least(&self, bits: u32) -> Integer {
        let ranks = [CInt::Int, CInt::Short, CInt::Long, CInt::LongLong];
        let candidates = ranks.map(|rank| self.ranked(rank)).into_iter();
        let wide_enough = candidates
            .chain([self.character()])
            .filter(|i| i.ty.bits() >= bits);
        let narrowest = wide_enough.min_by_key(|integer| integer.ty.bits());
        narrowest.unwrap_or(self.ranked(CInt::LongLong))
    }

    /// The suffix that gives a constant the promoted type.
    fn suffix(&self, integer: Integer, sign: usize) -> String {
        let stays_unsigned = sign == UNSIGNED && integer.ty.bits() >= self.layout.int.bits();
        format!(
            "{}{}",
            if stays_unsigned { "U" } else { "" },
            integer.suffix
        )
    }

    fn maximum(&mut self, name: &str, integer: Integer, sign: usize) {
        let value = u128::MAX >> (128 - integer.ty.bits() + u32::from(sign == SIGNED));
        let suffix = self.suffix(integer, sign);
        define!(self, "__{name}_MAX__ {value:#x}{suffix}");
    }

    fn typedef(&mut self, name: &str, integer: Integer, sign: usize) {
        define!(self, "__{name}_TYPE__ {}", integer.names[sign]);
        self.maximum(name, integer, sign);
        define!(self, "__{name}_WIDTH__ {}", integer.ty.bits());
    }

    fn constant_macro(&mut self, name: &str, integer: Integer, sign: usize) {
        match self.suffix(integer, sign).as_str() {
            "" => define!(self, "__{name}_C(c) c"),
            suffix => define!(self, "__{name}_C(c) c ## {suffix}"),
        }
    }

    fn basic_integers(&mut self) {
        let layout = self.layout;
        for (name, size_name, integer) in [
            ("SCHAR", "CHAR", self.character()),
            ("SHRT", "SHORT", self.ranked(CInt::Short)),
            ("INT", "INT", self.ranked(CInt::Int)),
            ("LONG", "LONG", self.ranked(CInt::Long)),
            ("LONG_LONG", "LONG_LONG", self.ranked(CInt::LongLong)),
        ] {
            self.maximum(name, integer, SIGNED);
            define!(self, "__{name}_WIDTH__ {}", integer.ty.bits());
            define!(
                self,
                "__SIZEOF_{size_name}__ {}",
                layout.size_of(integer.ty)
            );
        }
        for (name, integer, sign) in [
            ("SIZE", self.ranked(layout.size), UNSIGNED),
            ("PTRDIFF", self.ranked(layout.size), SIGNED),
            ("WCHAR", self.ranked(layout.wchar), SIGNED),
            ("WINT", self.ranked(CInt::Int), UNSIGNED),
        ] {
            self.typedef(name, integer, sign);
            define!(self, "__SIZEOF_{name}_T__ {}", layout.size_of(integer.ty));
        }
        self.typedef("SIG_ATOMIC", self.ranked(CInt::Int), SIGNED);
        define!(self, "__SIG_ATOMIC_MIN__ (-__SIG_ATOMIC_MAX__ - 1)");
        define!(self, "__WCHAR_MIN__ (-__WCHAR_MAX__ - 1)");
        define!(self, "__WINT_MIN__ 0U");
        for bits in [16, 32] {
            let name = self.at_least(bits).names[UNSIGNED];
            define!(self, "__CHAR{bits}_TYPE__ {name}");
        }
    }

    fn sized_integers(&mut self) {
        for (prefix, sign) in [("INT", SIGNED), ("UINT", UNSIGNED)] {
            for bits in [8, 16, 32, 64] {
                let least = self.at_least(bits);
                if least.ty.bits() == bits {
                    self.typedef(&format!("{prefix}{bits}"), least, sign);
                }
                self.typedef(&format!("{prefix}_LEAST{bits}"), least, sign);
                self.constant_macro(&format!("{prefix}{bits}"), least, sign);
                let word = if bits == 8 {
                    8
                } else {
                    self.layout.pointer.bits()
                };
                let fast = self.at_least(bits.max(word));
                self.typedef(&format!("{prefix}_FAST{bits}"), fast, sign);
            }
            let (widest, name) = (self.at_least(64), format!("{prefix}MAX"));
            self.typedef(&name, widest, sign);
            self.constant_macro(&name, widest, sign);
            self.typedef(&format!("{prefix}PTR"), self.ranked(self.layout.size), sign);
        }
    }

    fn floats(&mut self) {
        let layout = self.layout;
        for (name, size_name, ty, suffix) in [
            ("FLT", "FLOAT", Type::F32, "F"),
            ("DBL", "DOUBLE", layout.double, ""),
            ("LDBL", "LONG_DOUBLE", layout.long_double, "L"),
        ] {
            define!(self, "__SIZEOF_{size_name}__ {}", layout.size_of(ty));
            if let Some(format) = layout.float_format(ty) {
                self.float(name, format, suffix);
            }
        }
        define!(self, "__DECIMAL_DIG__ __LDBL_DECIMAL_DIG__");
        define!(
            self,
            "__GCC_IEC_559 {}",
            if layout.dec_floats { 0 } else { 2 }
        );
    }

    /// The characteristics of C17 5.2.4.2.2. Values are in hexadecimal, and so exact.
    fn float(&mut self, name: &str, format: FloatFormat, suffix: &str) {
        let precision = format.precision() as i32;
        let (min_exponent, max_exponent) = (format.min_exponent(), format.max_exponent());
        let decimal = |bits: i32| f64::from(bits) * std::f64::consts::LOG10_2;
        let is_ieee = format.is_ieee();
        let least = min_exponent - if is_ieee { precision } else { 1 };
        let (all_ones, scale) = ((1u128 << precision) - 1, max_exponent - precision);
        for (property, value) in [
            ("MANT_DIG", precision),
            ("DIG", decimal(precision - 1) as i32),
            ("DECIMAL_DIG", decimal(precision) as i32 + 2),
            ("MAX_EXP", max_exponent),
            ("MAX_10_EXP", decimal(max_exponent) as i32),
            ("HAS_DENORM", is_ieee.into()),
            ("HAS_INFINITY", is_ieee.into()),
            ("HAS_QUIET_NAN", is_ieee.into()),
        ] {
            define!(self, "__{name}_{property}__ {value}");
        }
        define!(self, "__{name}_MIN_EXP__ ({min_exponent})");
        define!(
            self,
            "__{name}_MIN_10_EXP__ ({})",
            decimal(min_exponent - 1) as i32
        );
        define!(self, "__{name}_MAX__ {all_ones:#x}p{scale}{suffix}");
        define!(self, "__{name}_MIN__ 0x1p{}{suffix}", min_exponent - 1);
        define!(self, "__{name}_EPSILON__ 0x1p{}{suffix}", 1 - precision);
        define!(self, "__{name}_DENORM_MIN__ 0x1p{least}{suffix}");
    }
}
