typedef unsigned long long wide;

wide sum(wide a, wide b) { return a + b; }
wide difference(wide a, wide b) { return a - b; }
wide negative(wide a) { return -a; }
wide shifted(wide a) { return a << 5; }
