touch 'a b$#.h'; mkdir out
printf '#include "a b$#.h"\n#include <errno.h>\nint x;\n' > a.c
same 'a.o: a.c a\ b$$\#.h' "$(cc -MM a.c)"
has '/usr/include/errno.h' "$(cc -M a.c)"
same 'x $$y: a.c a\ b$$\#.h' "$(cc -MM -MT x -MQ '$y' a.c)"
cc -c -MMD -MP a.c -o out/b.o
same $'out/b.o: a.c a\\ b$$\\#.h\na\\ b$$\\#.h:' "$(cat out/b.d)"
cc -c -Wp,-MMD,named.d a.c
has 'a.o: a.c' "$(cat named.d)"
echo '#include "later.h"' > b.c
same 'b.o: b.c later.h' "$(cc -MM -MG b.c)"
