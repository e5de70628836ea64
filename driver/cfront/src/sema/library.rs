//! The C library's functions, as far as the compiler knows them: their types, for `__builtin_`
//! names and implicit declarations, and the few whose calls become plain expressions.

use super::Sema;
use crate::preprocess::{Dialect, Standard};
use crate::source::Location;
use crate::token::Name;
use crate::tree::{
    Definition, ExprId, ExprKind, Global, GlobalId, Intrinsic, Linkage, UnaryOp, Unit,
};
use crate::types::{FloatKind, IntKind, Kind, Qualifiers, Signature, Type};

/// Types and the functions that have them. A type is a letter for the result, then one for each
/// parameter: see [`Sema::coded_type`]. A `!` marks a function that does not return.
const FUNCTIONS: &[(&str, &str)] = &[
    ("v!", "abort"),
    ("vi!", "exit _exit _Exit"),
    (
        "ii",
        "abs ffs putchar isalnum isalpha isascii isblank iscntrl isdigit isgraph islower \
         isprint ispunct isspace isupper isxdigit toascii tolower toupper",
    ),
    ("ll", "labs"),
    ("LL", "llabs"),
    ("pz", "malloc"),
    ("pzz", "calloc aligned_alloc"),
    ("ppz", "realloc"),
    ("vp", "free"),
    ("ppPz", "memcpy memmove mempcpy"),
    ("ppiz", "memset"),
    ("iPPz", "memcmp bcmp"),
    ("pPiz", "memchr"),
    ("vpz", "bzero"),
    ("vPpz", "bcopy"),
    ("zS", "strlen"),
    ("zSz", "strnlen"),
    ("zSS", "strspn strcspn"),
    ("ssS", "strcpy stpcpy strcat"),
    ("ssSz", "strncpy stpncpy strncat"),
    ("iSS", "strcmp strcasecmp"),
    ("iSSz", "strncmp strncasecmp"),
    ("sSi", "strchr strrchr index rindex"),
    ("sSS", "strstr strpbrk"),
    ("sS", "strdup"),
    ("sSz", "strndup"),
    ("iS", "puts"),
    ("iS.", "printf scanf"),
    ("isS.", "sprintf"),
    ("iSS.", "sscanf"),
    ("iszS.", "snprintf"),
    ("ipS.", "fprintf fscanf"),
    ("iSa", "vprintf"),
    ("isSa", "vsprintf"),
    ("iszSa", "vsnprintf"),
    ("ipSa", "vfprintf"),
    ("iSp", "fputs"),
    ("iip", "fputc putc"),
    ("zPzzp", "fwrite"),
    ("ppPzz", "__memcpy_chk __memmove_chk __mempcpy_chk"),
    ("ppizz", "__memset_chk"),
    ("ssSz", "__strcpy_chk __stpcpy_chk __strcat_chk"),
    ("ssSzz", "__strncpy_chk __stpncpy_chk __strncat_chk"),
    ("isizS.", "__sprintf_chk"),
    ("iszizS.", "__snprintf_chk"),
    ("isizSa", "__vsprintf_chk"),
    ("iszizSa", "__vsnprintf_chk"),
    ("vpp", "__clear_cache"),
];

/// The same for those that also exist with the suffixes `f` and `l`.
const MATHEMATICS: &[(&str, &str)] = &[
    (
        "rr",
        "acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp10 exp2 expm1 fabs \
         floor lgamma log log10 log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh tgamma trunc",
    ),
    (
        "rrr",
        "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder",
    ),
    ("rrrr", "fma"),
    ("rri", "ldexp scalbn"),
    ("rrl", "scalbln"),
    ("rrI", "frexp"),
    ("rrrI", "remquo"),
    ("rrR", "modf"),
    ("vrRR", "sincos"),
    ("rS", "nan"),
    ("ir", "ilogb"),
    ("lr", "lrint lround"),
    ("Lr", "llrint llround"),
    ("rc", "cabs carg cimag creal"),
    (
        "cc",
        "cacos cacosh casin casinh catan catanh ccos ccosh cexp clog conj cproj csin csinh csqrt ctan ctanh",
    ),
    ("ccc", "cpow"),
];

/// The functions of C89 that take or give floats. It leaves the other names to the program.
const C89_MATHEMATICS: &str = "acos asin atan atan2 ceil cos cosh exp fabs floor fmod frexp ldexp \
                               log log10 modf pow sin sinh sqrt tan tanh";

/// The ways to read a name as a stem and the floating type that its suffix stands for.
pub(super) fn floating_variants(name: &str) -> impl Iterator<Item = (&str, FloatKind)> {
    let suffixes = [
        ("", FloatKind::Double),
        ("f", FloatKind::Float),
        ("l", FloatKind::LongDouble),
    ];
    suffixes
        .into_iter()
        .filter_map(|(suffix, kind)| Some((name.strip_suffix(suffix)?, kind)))
}

/// The coded type of a library function.
pub(super) fn lookup(name: &str) -> Option<(&'static str, FloatKind)> {
    let find = |table: &[(&'static str, &str)], name: &str| {
        table
            .iter()
            .find(|entry| entry.1.split(' ').any(|it| it == name))
            .map(|entry| entry.0)
    };
    let plain = find(FUNCTIONS, name).map(|code| (code, FloatKind::Double));
    plain.or_else(|| {
        floating_variants(name).find_map(|(stem, kind)| Some((find(MATHEMATICS, stem)?, kind)))
    })
}

impl Unit {
    /// Whether a function has the name of one of the library's, but must be the program's own: its
    /// type is of another shape, or the dialect does not have that function.
    pub(crate) fn differs_from_library(
        &self,
        global: &Global,
        name: &str,
        dialect: Dialect,
    ) -> bool {
        let types = &self.types;
        let (Some((code, real)), Some(declared)) = (lookup(name), types.signature(global.ty))
        else {
            return false;
        };
        let fits = |letter: char, ty: Type| match letter {
            'v' => types.is_void(ty),
            'i' | 'l' | 'L' | 'z' => types.is_integer(ty),
            'r' => types.is_float(ty) && types.machine(ty) == types.machine(Type::float(real)),
            'c' => types.is_complex(ty),
            'a' => true,
            _ => types.is_pointer_like(ty),
        };
        let letters = || code.chars().filter(char::is_ascii_alphabetic);
        let all = std::iter::once(&declared.result).chain(declared.parameters.iter());
        let has_shape = letters().zip(all).all(|(letter, &ty)| fits(letter, ty))
            && (!declared.prototyped || letters().count() == 1 + declared.parameters.len());
        let is_newer = dialect.standard == Standard::C89
            && !dialect.gnu
            && global.at != Location::NONE
            && code.contains(['r', 'c', 'L'])
            && !C89_MATHEMATICS.split(' ').any(|it| it == name);
        is_newer || !has_shape
    }
}

impl Sema<'_> {
    fn coded_type(&mut self, letter: char, real: FloatKind) -> Type {
        let (types, real) = (&mut self.unit.types, Type::float(real));
        let target = match letter {
            'v' => return Type::VOID,
            'i' => return Type::INT,
            'l' => return Type::LONG,
            'L' => return Type::int(IntKind::LongLong),
            'z' => return types.size_type(),
            'r' => return real,
            'c' => return types.intern(Kind::Complex(real)),
            'a' if !types.is_array(self.va_list) => return self.va_list,
            'a' => types.innermost_element(self.va_list),
            'p' => Type::VOID,
            'P' => types.qualified(Type::VOID, Qualifiers::CONST),
            's' => Type::CHAR,
            'S' => types.qualified(Type::CHAR, Qualifiers::CONST),
            'I' => Type::INT,
            'R' => real,
            _ => unreachable!("the tables use no other letter"),
        };
        types.pointer_to(target)
    }

    /// A declaration of the library function `name`, apart from any that the program makes.
    pub(super) fn library_function(&mut self, name: Name) -> Option<GlobalId> {
        if let Some(&known) = self.library.get(&name) {
            return Some(known);
        }
        let (code, real) = lookup(&self.cx.names.text(name))?;
        let global = self.runtime_function(name, code, real);
        self.library.insert(name, global);
        Some(global)
    }

    pub(super) fn runtime_function(&mut self, name: Name, code: &str, real: FloatKind) -> GlobalId {
        let mut letters = code
            .chars()
            .filter(char::is_ascii_alphabetic)
            .map(|letter| self.coded_type(letter, real));
        let (result, parameters) = (letters.next().unwrap_or(Type::VOID), letters.collect());
        let ty = self.unit.types.function(Signature {
            result,
            parameters,
            variadic: code.ends_with('.'),
            prototyped: true,
            register_parameters: 0,
            pops_arguments: false,
        });
        let mut global = Global::new(Some(name), ty, Location::NONE, Linkage::External);
        global.is_implicit = true;
        global.properties.no_return = code.ends_with('!');
        global.properties.symbol = self
            .linked
            .get(&name)
            .and_then(|&declared| self.unit[declared].properties.symbol.clone());
        self.unit.add_global(global)
    }

    /// The function that a name such as `__builtin_strlen` stands for.
    pub(super) fn named_library_builtin(&mut self, name: Name, at: Location) -> Option<ExprId> {
        let text = self.text(name);
        let plain = self.cx.names.intern(text.strip_prefix("__builtin_")?);
        let global = self.library_function(plain)?;
        Some(self.node(ExprKind::Global(global), self.unit[global].ty, at))
    }

    /// What a call of a library function comes to, where that is simpler than the call.
    pub(super) fn open_coded(
        &mut self,
        callee: ExprId,
        arguments: &[ExprId],
        result: Type,
        at: Location,
    ) -> Option<ExprId> {
        let id = self.unit.direct_callee(callee)?;
        let global = &self.unit[id];
        if global.linkage != Linkage::External
            || !matches!(global.definition, Definition::None)
            || !self.options.builtins && global.at != Location::NONE
        {
            return None;
        }
        let types = self.types();
        let keeps_type = |argument: &ExprId| self.ty(*argument) == result;
        let is_pointer = |argument| types.is_pointer_like(self.ty(argument));
        let is_size = |size| {
            self.ty(size) == types.size_type()
                && self.is_number(size)
                && types.is_pointer_like(result)
        };
        let part_of =
            |z: ExprId| types.is_complex(self.ty(z)) && types.real_part(self.ty(z)) == result;
        let name = global.name?;
        let simpler = match (self.cx.names.bytes(name), arguments) {
            (b"abs" | b"labs" | b"llabs", [x]) if keeps_type(x) && types.is_signed(result) => {
                self.unary(UnaryOp::Abs, *x, at)
            }
            (b"fabs" | b"fabsf" | b"fabsl", [x]) if keeps_type(x) && types.is_float(result) => {
                self.unary(UnaryOp::Abs, *x, at)
            }
            (b"copysign" | b"copysignf" | b"copysignl", [x, y])
                if keeps_type(x) && keeps_type(y) && types.is_float(result) =>
            {
                self.copy_sign(*x, *y, at)
            }
            (b"conj" | b"conjf" | b"conjl", [z]) if keeps_type(z) && types.is_complex(result) => {
                self.unary(UnaryOp::Complement, *z, at)
            }
            (
                name @ (b"creal" | b"crealf" | b"creall" | b"cimag" | b"cimagf" | b"cimagl"),
                &[z],
            ) if part_of(z) => {
                let part = self.complex_part(z, name.starts_with(b"cimag"), at);
                self.value(part)
            }
            (b"strlen", &[text]) if types.is_integer(result) => {
                self.int(self.string_bytes(text)?.len() as i128, result, at)
            }
            (b"memcpy", &[to, from, size])
                if is_pointer(to) && is_pointer(from) && is_size(size) =>
            {
                self.intrinsic(Intrinsic::CopyMemory, arguments, result, at)
            }
            (b"memset", &[to, byte, size])
                if is_pointer(to) && types.is_integer(self.ty(byte)) && is_size(size) =>
            {
                let byte = self.convert(byte, Type::CHAR);
                self.intrinsic(Intrinsic::FillMemory, &[to, byte, size], result, at)
            }
            _ => return None,
        };
        let (name, dialect) = (self.cx.names.text(name), self.options.dialect);
        (!(self.unit).differs_from_library(&self.unit[id], &name, dialect)).then_some(simpler)
    }
}
