echo '#define FIELD(p) (p)->absent' > outer.h
printf '#include "outer.h"\nstruct s { int x; };\nint f(struct s *p) { return FIELD(p); }\n' > inner.h
printf '#include "inner.h"\nint g(void) { return missing; }\nint h(void) { return 1 }\n' > a.c
messages=$(cc -c a.c 2>&1) || same 1 $?
has 'In file included from a.c:1:' "$messages"
has $'    3 | int f(struct s *p) { return FIELD(p); }\n      |                             ^~~~~' "$messages"
has "note: expanded from macro 'FIELD'" "$messages"
same 3 "$(grep -c ' error: ' <<< "$messages")"
same 0 "$(grep -c $'\e' <<< "$messages")"

on_terminal() { TERM=xterm COMPILER=$compiler script -qc '"$COMPILER" -c a.c' /dev/null < /dev/null; }
has $'\e[1;31merror' "$(NO_COLOR= on_terminal)"
has ': error: ' "$(NO_COLOR=1 on_terminal)"
