//! The promise that text of version 1 keeps its meaning. No release may change what these tests
//! read or expect; a new version adds its own.

use super::VERSION;
use crate::{
    BitFieldStyle, CInt, DataLayout, Effect, Endian, Interpreter, Module, Op, Type, VaList,
};

const PROGRAM: &str = include_str!("../../samples/version1.bir");
const PROGRAM_2: &str = include_str!("../../samples/version2.bir");
const OUTPUT: &str = include_str!("../../samples/version1.out");

fn run(module: &Module) -> (i32, String) {
    let mut output = Vec::new();
    let mut interpreter = Interpreter::new(module).unwrap();
    interpreter.set_output(&mut output);
    interpreter.set_step_limit(10_000);
    let status = interpreter.run_main(&["sample"]).unwrap();
    assert!(!interpreter.met_unspecified());
    drop(interpreter);
    (status, String::from_utf8(output).unwrap())
}

#[test]
fn the_program_of_version_1_is_unchanged() {
    let fnv1a = |hash: u64, octet: u8| (hash ^ u64::from(octet)).wrapping_mul(0x100_0000_01b3);
    let octets = PROGRAM.bytes().chain(OUTPUT.bytes());
    assert_eq!(
        octets.fold(0xcbf2_9ce4_8422_2325, fnv1a),
        0x3147_6b9c_738a_da0d
    );
}

#[test]
fn the_program_of_version_1_runs_as_written_and_as_printed() {
    let written = Module::parse(PROGRAM).unwrap();
    let printed = Module::parse(written.to_string()).unwrap();
    for module in [written, printed] {
        assert_eq!(run(&module), (42, OUTPUT.to_owned()));
    }
}

#[test]
fn the_program_of_version_2_runs_as_written_and_as_printed() {
    let written = Module::parse(PROGRAM_2).unwrap();
    let printed = written.to_string();
    for word in [
        "release",
        "acq_rel",
        "strict",
        "model=initial_exec",
        "no_builtin",
    ] {
        assert!(printed.contains(word), "{word}");
    }
    for module in [written, Module::parse(printed).unwrap()] {
        assert_eq!(run(&module), (42, String::new()));
    }
}

#[test]
fn some_frozen_program_uses_each_operator() {
    let is_operand = |op: Op| op.effect() == Effect::Floating || op == Op::Param;
    for &op in Op::ALL {
        let words = [PROGRAM, PROGRAM_2].map(|text| text.split([' ', '.', '\n']));
        let is_used = words.into_iter().flatten().any(|word| word == op.name());
        assert!(is_used || is_operand(op) || op.is_machine_only(), "{op}");
    }
}

#[test]
fn the_layouts_of_version_1_keep_their_fields() {
    let read = |line: &str| {
        Module::parse(format!("bir 1\nlayout {line}"))
            .unwrap()
            .layout
    };
    let common = "byte=i8 dec_floats=false short=i16 long_long=i64 double=f64 char_signed=true \
                  wchar=int bit_fields=typed va_list=pointer";
    for (model, own) in [
        (
            "ip16",
            "pointer=i16 max_align=2 biggest_align=2 int=i16 long=i32 long_double=f64 size=int",
        ),
        (
            "ilp32",
            "pointer=i32 max_align=8 biggest_align=8 int=i32 long=i32 long_double=f64 size=int",
        ),
        (
            "lp64",
            "pointer=i64 max_align=16 biggest_align=16 int=i32 long=i64 long_double=f128 size=long",
        ),
    ] {
        assert_eq!(
            read(&format!("{model} big")),
            read(&format!("{model} big {common} {own}"))
        );
    }

    let odd = read(
        "lp64 big byte=i16 pointer=i32 max_align=1 biggest_align=4 dec_floats=true short=i32 \
         int=i64 long=i128 long_long=i128 double=f32 long_double=f64 char_signed=false \
         size=short wchar=long_long bit_fields=packed va_list=5",
    );
    let expected = DataLayout {
        byte: Type::I16,
        endian: Endian::Big,
        pointer: Type::I32,
        max_align: 1,
        biggest_align: 4,
        dec_floats: true,
        motorola_f80: false,
        short: Type::I32,
        int: Type::I64,
        long: Type::I128,
        long_long: Type::I128,
        double: Type::F32,
        long_double: Type::F64,
        char_signed: false,
        size: CInt::Short,
        wchar: CInt::LongLong,
        va_list: VaList::record(5),
        bit_fields: BitFieldStyle::Packed,
    };
    assert_eq!(odd, expected);
}

#[test]
fn a_later_version_is_refused_by_its_number_whatever_follows() {
    for version in [u64::from(VERSION) + 1, u64::MAX] {
        let error = Module::parse(format!("\n bir {version} ?\n!")).unwrap_err();
        let expected = format!(
            "2:6: this IR text has version {version}, and needs a later release: \
             this one reads up to version {VERSION}"
        );
        assert_eq!(error.to_string(), expected);
    }
    for heading in ["bir 0", "bir 1.1", "bir"] {
        let error = Module::parse(heading).unwrap_err();
        assert!(error.message.starts_with("expected a version"), "{error}");
    }
}
