//! What differs between the editions of C.

use burg_cfront::preprocess::Standard;
use burg_ir::{DataLayout, Endian, Linkage};

use crate::{LP64, compile_with, options};

#[test]
fn c23_has_its_new_features() {
    let source = r#"
        #define IS(type, e) _Generic((e), type: true, default: false)
        constexpr int count = 1'000 / 0b1010;
        constexpr struct { int a; double b; } pair = { 3, 0.5 };
        static_assert(count == 100 && pair.a == 3);
        enum small : unsigned char { TOP = 255 };
        enum later : long;
        static_assert(sizeof(enum small) == 1 && IS(unsigned char, TOP) && sizeof(enum later) == 8);
        static_assert(IS(bool, true) && IS(typeof(nullptr), nullptr) && IS(unsigned char, u8'a'));
        static alignas(16) char table[count];
        [[nodiscard, gnu::noinline]] static int first(int n, [[maybe_unused]] int) { return n; }
        static int any(...) { __builtin_va_list l; __builtin_va_start(l, 0); return __builtin_va_arg(l, int); }
        int main() {
            constexpr int local = count + 1;
            static int from_constant = local;
            auto real = 2.5f;
            const auto pointer = &real;
            typeof_unqual(pointer) changeable = nullptr;
            int empty[first(3, 0)] = {}, zero = {};
            bool flag = nullptr;
            changeable = flag ? nullptr : pointer;
            switch (101) { case local: zero++; [[fallthrough]]; default: }
        label:
            int total = from_constant + empty[2] + zero + any(4) + sizeof table;
            return IS(float, real) && *changeable == 2.5 && pointer != nullptr ? total : 0;
        }"#;
    assert_eq!(
        compile_with(source, &options(Standard::C23, false), &LP64).run(),
        206
    );
}

#[test]
fn newer_keywords_are_names_in_older_editions() {
    let c89 = "int main() { int inline = 1, restrict = 2, asm = 3, typeof = 4; return inline + restrict + asm + typeof; }";
    assert_eq!(
        compile_with(c89, &options(Standard::C89, false), &LP64).run(),
        10
    );
    let c17 = "int main() { int bool = 1, nullptr = 2, constexpr = 3; return bool + nullptr + constexpr; }";
    assert_eq!(
        compile_with(c17, &options(Standard::C17, true), &LP64).run(),
        6
    );
}

#[test]
fn a_large_decimal_constant_is_unsigned_only_in_c89() {
    let ilp32 = DataLayout::ilp32(Endian::Big);
    let source = "int main() { return -3000000000 < 0; }";
    assert_eq!(
        compile_with(source, &options(Standard::C89, true), &ilp32).run(),
        0
    );
    assert_eq!(
        compile_with(source, &options(Standard::C99, true), &ilp32).run(),
        1
    );
}

#[test]
fn inline_means_the_opposite_in_c89() {
    let source = "inline int plain() { return 1; } extern inline int outer() { return 2; } int main() { return plain() + outer(); }";
    let linkages = |standard| {
        let module = compile_with(source, &options(standard, true), &LP64).module();
        ["plain", "outer"].map(|name| module[module.lookup(name).expect("it is used")].linkage)
    };
    assert_eq!(
        linkages(Standard::C89),
        [Linkage::External, Linkage::Inline]
    );
    assert_eq!(
        linkages(Standard::C99),
        [Linkage::Inline, Linkage::External]
    );
}
