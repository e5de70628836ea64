burg_description_tests::toy! {
    registers {
        class low = [r0, r1];
    }
    inst d: reg = Mul.i32(a: r0, b: r0) => "mul {d}";
    inst d: reg = Div.i32(a: low, b: low) => "div {d},{a},{b}", clobbers [r1];
}

fn main() {}
