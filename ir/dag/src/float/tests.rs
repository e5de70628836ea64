//! Known encodings, limits and round trips of every float format.

use super::*;
use FloatFormat::{DecD, DecF, Extended};

const FORMATS: [FloatFormat; 6] = {
    use FloatFormat::*;
    [Single, Double, Extended, Quad, DecF, DecD]
};

fn number(format: FloatFormat, literal: &str) -> Float {
    Float::parse(format, literal).unwrap().value
}

#[test]
fn dec_encodings_are_what_a_load_reads() {
    assert_eq!(number(DecF, "1").bits(), 0x4080);
    assert_eq!(number(DecF, "0.3").convert(DecD).value.bits(), 0x999a_3f99);
    assert_eq!(number(DecD, "0.3").bits(), 0x999a_9999_9999_3f99);
    assert_eq!(number(DecF, "1").negated().bits(), 0xc080);
    assert_eq!(Float::zero(DecD).negated().bits(), 0);
    assert_eq!(DecF.largest().bits(), 0xffff_7fff);
    assert_eq!(DecD.smallest().bits(), 0x80);
}

#[test]
fn dec_rounds_ties_away_from_zero() {
    let tie = (1 << 24) + 1;
    let through = |format, n| Float::from_signed(format, n).value.to_int(Type::I32, true);
    assert_eq!(through(DecF, tie), Some(tie as u128 + 1));
    assert_eq!(through(DecF, -tie), Some(u128::from((-tie - 1) as u32)));
    assert_eq!(through(FloatFormat::Single, tie), Some(tie as u128 - 1));
    let just_below = number(DecF, "16777216.99999999999999999999999999999999999999999");
    assert_eq!(just_below, number(DecF, "16777216"));
}

#[test]
fn results_out_of_range_are_reported() {
    assert!(Float::parse(DecD, "1.8e38").unwrap().overflow);
    assert!(!Float::parse(DecD, "1.7e38").unwrap().overflow);
    for format in FORMATS {
        assert!(format.largest().plus(format.largest()).overflow);
        for huge in ["1e99999999999999999999", "0x1p99999"] {
            assert!(Float::parse(format, huge).unwrap().overflow);
        }
        let tiny = Float::parse(format, "1e-99999").unwrap();
        assert!(tiny.underflow && tiny.value == Float::zero(format));
        assert!(number(format, "1").divided_by(Float::zero(format)).invalid);
    }
}

#[test]
fn only_literals_parse() {
    for text in [
        "", ".", "1e", "0x1.8", "0xp1", "inf", "-1", "1.0f", "1e+-2", "1..2",
    ] {
        assert_eq!(Float::parse(DecF, text), None, "{text}");
    }
    assert_eq!(number(Extended, "0X.Cp+1"), number(Extended, "0015.0E-1"));
}

#[test]
fn parameters_match_float_h() {
    let row = |f: FloatFormat| {
        let exponents = (
            f.min_exponent(),
            f.min_decimal_exponent(),
            f.max_decimal_exponent(),
        );
        (f.digits(), f.decimal_digits(), exponents)
    };
    assert_eq!(row(FloatFormat::Single), (6, 9, (-125, -37, 38)));
    assert_eq!(row(FloatFormat::Double), (15, 17, (-1021, -307, 308)));
    assert_eq!(row(Extended), (18, 21, (-16381, -4931, 4932)));
    assert_eq!(row(DecD), (16, 18, (-127, -38, 38)));
    let double = FloatFormat::Double;
    assert_eq!(double.largest().to_string(), "1.7976931348623157e308");
    assert_eq!(double.epsilon().bits(), f64::EPSILON.to_bits().into());
    assert_eq!(double.smallest_normal().bits(), 1 << 52);
}

#[test]
fn motorolas_format_reaches_one_binade_below_the_x87s() {
    let format = FloatFormat::Motorola;
    let x = |text| number(format, text);
    assert_eq!(x("1").bits(), 0x3fff_8000_0000_0000_0000);
    assert_eq!(x("0x1p-16383").bits(), 1 << 63);
    assert_eq!(format.smallest_normal(), x("0x1p-16383"));
    assert_eq!(format.smallest(), x("0x1p-16446"));
    assert_eq!(format.largest().bits(), Extended.largest().bits());
    assert_eq!(x("0x1p-16384").class(), Class::Subnormal);
    assert_eq!(x("0x1p-16384").times(x("4")).value, x("0x1p-16382"));
    let infinity = format.largest().times(x("2")).value;
    assert_eq!(infinity.bits(), 0x7fff_8000_0000_0000_0000);
    let unnormalized = Float::from_bits(format, 0x4000_4000_0000_0000_0000);
    assert_eq!(unnormalized.plus(x("0")).value, x("1"));
}

#[test]
fn integer_conversion_knows_its_range() {
    let x = |text| number(Extended, text);
    assert_eq!(x("128.9").negated().to_int(Type::I8, true), Some(0x80));
    assert_eq!(x("128").to_int(Type::I8, true), None);
    assert_eq!(x("0.9").negated().to_int(Type::I8, false), Some(0));
    assert_eq!(x("1").negated().to_int(Type::I8, false), None);
    assert_eq!(x("0x1p128").to_int(Type::I128, false), None);
}

#[test]
fn printed_numbers_read_back() {
    for text in ["0.0", "0.3", "100.0", "0.00025", "1.0e30", "1.5e-20"] {
        assert_eq!(number(DecD, text).to_string(), text);
    }
    let mut random = fastrand::Rng::with_seed(1);
    for format in FORMATS {
        for _ in 0..40 {
            let value = Float::from_bits(format, random.u128(..)).abs();
            if value.class() == Class::Normal {
                assert_eq!(number(format, &value.to_string()), value);
            }
        }
    }
}
