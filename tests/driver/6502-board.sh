# The simulator's own messages stay out of a program's output, however like them that is.
cat > mimic.c <<'C'
#include <stdio.h>
int main(void) { fputs("Reset: $0200\nError: none\nPVExit ($00)\n1 cycles\n12", stdout); return 3; }
C
status=0
cc --target=6502 --stats --run mimic.c -o mimic > printed 2> counted || status=$?
same 3 $status
printf 'Reset: $0200\nError: none\nPVExit ($00)\n1 cycles\n12' | cmp - printed
has "12$(sed -n 's/^cycles: //p' counted) cycles" "$(sim65 -c mimic || true)"

# Zeros take no room in the image, and are all there, whether or not they fill their last page.
echo 'volatile char zeros[N]; int main(void) { for (int i = 0; i < N; i++) if (zeros[i]) return 1; }' > zeros.c
for size in 1 256 5001; do
    cc --target=6502 -Os -DN=$size --run zeros.c -o zeros
    [ $(wc -c < zeros) -lt 1000 ]
done

# A function that no assembler could place is still refused for its size.
{ echo 'volatile long a, b; int main(void) {'; printf 'a += b;%.0s\n' $(seq 1200); echo '}'; } > huge.c
exits 1 'does not fit' cc --target=6502 huge.c -o huge
