for n in $(seq 900); do
    echo "double f$n(int *p, int n) { double s = $n.5; while (n--) switch (p[n]) { case 1: s *= 3; case 2: s += p[$n]; break; default: s -= n; } return s; }"
done > a.c
cc -O2 -S --threads=1 a.c -o one.s
cc -O2 -S --threads=5 a.c -o five.s
cmp one.s five.s
