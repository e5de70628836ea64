//! Types and data follow the target's layout, however unlike the host it is.

use burg_cfront::Options;
use burg_ir::{DataLayout, Endian, Item, Type};

use crate::{LP64, compile_with};

/// The octets of the only object that `source` defines.
fn image(source: &str, layout: &DataLayout) -> Vec<u8> {
    let module = compile_with(source, &Options::default(), layout).module();
    let mut octets = vec![0; module.data[0].size as usize * layout.octets_per_byte()];
    for (offset, item) in &module.data[0].items {
        let Item::Bytes(run) = item else {
            panic!("the object holds an address")
        };
        octets[*offset as usize * layout.octets_per_byte()..][..run.len()].copy_from_slice(run);
    }
    octets
}

#[test]
fn bit_fields_fill_from_the_end_that_comes_first() {
    let source =
        "struct { unsigned a : 4, b : 12; char c; unsigned d : 9; } x = { 1, 0x234, 5, 0x101 };";
    assert_eq!(image(source, &LP64), [0x41, 0x23, 5, 0, 1, 1, 0, 0]);
    assert_eq!(
        image(source, &DataLayout::ilp32(Endian::Big)),
        [0x12, 0x34, 5, 0, 0x80, 0x80, 0, 0]
    );
}

#[test]
fn a_sixteen_bit_char_is_one_byte() {
    let layout = DataLayout::ip16(Endian::Big, Type::I16);
    let source = "struct { char text[2]; long n; int a : 4, b : 12; } x = { \"\\x1234\", sizeof(long), 1, 2 };";
    assert_eq!(
        image(source, &layout),
        [0x12, 0x34, 0, 0, 0, 0, 0, 2, 0x10, 2]
    );
}

#[test]
fn floats_have_the_targets_format() {
    let mut vax = DataLayout::ilp32(Endian::Little);
    assert_eq!(image("float x = 0.5 + 0.5;", &vax), [0, 0, 0x80, 0x3f]);
    vax.dec_floats = true;
    assert_eq!(image("float x = 0.5 + 0.5;", &vax), [0x80, 0x40, 0, 0]);
}

#[test]
fn a_sixteen_bit_int_changes_promotions_and_constants() {
    let source = "#define IS(type, e) _Generic((e), type: 1, default: 0)
        int main(void) {
            return IS(unsigned, (unsigned short)1 + 1) + IS(long, 40000) + IS(unsigned, 0x8000) + (-1L < 1u);
        }";
    assert_eq!(
        compile_with(
            source,
            &Options::default(),
            &DataLayout::ip16(Endian::Little, Type::I8)
        )
        .run(),
        4
    );
}

#[test]
fn members_are_aligned_no_further_than_the_target_asks() {
    let source = "struct s { char c; double d; long long bits : 40; }; int main(void) { return sizeof(struct s); }";
    let mut layout = DataLayout::ilp32(Endian::Little);
    assert_eq!(compile_with(source, &Options::default(), &layout).run(), 24);
    layout.max_align = 4;
    assert_eq!(compile_with(source, &Options::default(), &layout).run(), 20);
}

#[test]
fn an_index_reaches_all_of_a_sixteen_bit_memory() {
    let source =
        "long list[10000]; int n = 9999; int main(void) { list[n] = 7; return list[9999]; }";
    let module = compile_with(
        source,
        &Options::default(),
        &DataLayout::ip16(Endian::Little, Type::I8),
    )
    .module();
    let mut interpreter = burg_ir::Interpreter::new(&module).expect("the module loads");
    assert_eq!(interpreter.run_main(&["test"]), Ok(7));
    assert!(!interpreter.met_unspecified());
}
