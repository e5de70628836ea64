burg_description_tests::toy! {
    inst d: reg = Or.i32(a: reg, Const(n)) if n % 2 == 0 => "ori {d},{a},{n}";
    inst d: reg = Or.i32(a: reg, Const(n)) if n % 2 == 0 => "ore {d},{a},{n}";
}

fn main() {}
