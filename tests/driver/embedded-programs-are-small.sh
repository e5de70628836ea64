# The embedded programs of the benchmarks check themselves, and at -Os take about as much code as GCC's.
for program in "$here"/../bench/embedded/*.c; do
    cc -Os --verify --run "$program"
done
mean=$("$here/../bench/size" --burgcc "${compiler[0]}" --targets x86_64 --only small --folder . | tail -1)
awk '{ exit !($4 <= 1.02) }' <<< "$mean" || { echo "$mean" >&2; false; }
