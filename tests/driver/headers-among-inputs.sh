# needs:
# As `$(CC) $^ -o $@` names them: a header is checked, and gives no object and no rule.
echo 'int twice(int); int shared = 3;' > util.h
printf '#include "util.h"\nint main(void) { return shared; }\n' > main.c
exits 3 '' cc --run util.h main.c util.h
exits 3 '' cc --run --whole-program main.c util.h
exits 3 '' cc --interpret main.c util.h
cc -MMD main.c util.h -o program
same 'program: main.c util.h' "$(cat program.d)"
cc util.h
cc -c util.h
same 'main.c program program.d tmp util.h' "$(echo *)"

exits 1 'both an input and the output' cc main.c util.h -o util.h
exits 1 "cannot read 'absent.h'" cc main.c absent.h
echo 'int broken(' > broken.h
exits 1 'broken.h:1:' cc main.c broken.h
