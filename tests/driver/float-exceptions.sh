# needs: float-flags
for level in -O0 -O2; do
    cc $level --verify --run "$here/floats/exceptions.c" -lm
done

# Without trapping math, what raises an exception may be folded.
narrowing='float f(void) { return 1e300; }'
has FloatCast "$(cc --emit=ir -o - -xc - <<< "$narrowing")"
has inf "$(cc --emit=ir -o - -fno-trapping-math -xc - <<< "$narrowing")"
