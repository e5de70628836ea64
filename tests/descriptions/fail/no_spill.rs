burg_description_tests::toy! {
    registers {
        class freg: f32 = [f0..f3];
    }
    inst d: freg = Move.f32(a: freg) => "fmov {d},{a}";
    inst d: freg = Load.f32(a: addr) => "ldf {d},{a}";
    inst Store.f32(a: reg, v: freg) => "stf {v},[{a}]";
}

fn main() {}
