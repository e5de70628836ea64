# The instructions that order memory, as each psABI or its GCC has them.
ordering() { # TARGET TYPE STATEMENT
    echo "$2 f($2 *p, $2 v) { $3; return v; }" |
        cc --target="$1" -O2 -S -xc - -o - |
        { grep -oE '\b(m?fence\b.*|sync|xchg[a-z]|lock [a-z8]+|amo[a-z.]+|[ls][rc]\.[a-z.]+|ldstub|swap|casx?|[ls]w|ll|sc|__atomic_\w+)\b' || true; } |
        paste -sd'|'
}
load() { ordering "$1" "${3-int}" "v = __atomic_load_n(p, __ATOMIC_$2)"; }
store() { ordering "$1" "${3-int}" "__atomic_store_n(p, v, __ATOMIC_$2)"; }
add() { ordering "$1" "${3-int}" "v = __atomic_fetch_add(p, v, __ATOMIC_$2)"; }
fence() { ordering "$1" int "__atomic_thread_fence(__ATOMIC_$2)"; }
swap() { ordering "$1" int "__atomic_compare_exchange_n(p, &v, 1, 0, __ATOMIC_$2, __ATOMIC_$3)"; }

for target in x86_64 i386 sparc; do
    same '' "$(load $target SEQ_CST)$(load $target ACQUIRE 'long long')"
    same '' "$(store $target RELEASE)$(store $target RELEASE 'long long')$(fence $target ACQ_REL)"
done
same xchgl "$(store x86_64 SEQ_CST)"
same mfence "$(fence x86_64 SEQ_CST)"
same 'lock xaddl' "$(ordering x86_64 '_Atomic int' '++*p')"
same 'lock cmpxchg8b' "$(add i386 RELAXED 'long long')"
same ldstub "$(store sparc SEQ_CST)"
same casx "$(add sparc SEQ_CST 'long long')"

same 'lw' "$(load riscv64 RELAXED)"
same 'lw|fence r,rw' "$(load riscv64 ACQUIRE)"
same 'fence rw,rw|lw|fence r,rw' "$(load riscv64 SEQ_CST)"
same 'fence rw,w|sw' "$(store riscv64 RELEASE)"
same 'fence rw,w|sw|fence rw,rw' "$(store riscv64 SEQ_CST)"
same 'fence.tso' "$(fence riscv64 ACQ_REL)"
same 'amoadd.w' "$(add riscv64 RELAXED)"
same 'amoadd.d.aqrl' "$(add riscv64 SEQ_CST long)"
same 'lr.w.aq|sc.w.rl' "$(swap riscv64 RELEASE ACQUIRE)"
same 'lr.w.aqrl|sc.w.rl' "$(swap riscv64 SEQ_CST RELAXED)"

same 'lw|sync' "$(load mips ACQUIRE)"
same 'sync|sw|sync' "$(store mips SEQ_CST)"
same 'll|sc' "$(swap mips RELAXED RELAXED)"
same 'sync|ll|sc|sync' "$(swap mips SEQ_CST SEQ_CST)"
has __atomic_load_8 "$(load mips RELAXED 'long long')"

for target in x86_64 mips riscv64; do
    same '' "$(ordering $target int '__atomic_signal_fence(__ATOMIC_SEQ_CST)')"
done
