# The encoding of NaNs is no part of a layout, so text of version 1 for such a target still compiles.
for pair in mips:big mipsel:little; do
    cat > old.bir <<END
bir 1
target "${pair%:*}"
layout ilp32 ${pair#*:}

function @main() -> i32 signed {
    %1 = Div.f64 0.0, 0.0
    %2 = Bitcast.f64.i64 %1
    %3 = Shr.i64 %2, 51
    %4 = Trunc.i64.i32 %3
    %5 = And.i32 %4, 1
    return %5
}
END
    for way in '--run -O0' '--run -O2 -fno-trapping-math' --interpret; do
        cc --target=${pair%:*} $way old.bir
    done
done
