# The second byte of this Shift-JIS character is a backslash.
printf 'int a; // \225\134\nint b;\n' > spliced.c
exits 0 'spliced.c:1:8: warning: this comment ends in a backslash' cc -Wall -c spliced.c
same '' "$(cc -c spliced.c 2>&1; cc -Wall -Wno-comment -c spliced.c 2>&1)"
printf '/* one\nint a; /* two */\n' > unclosed.c
exits 1 "unclosed.c:2:8: error: '/*' inside a comment" cc -Werror=comment -c unclosed.c
printf '#define A 1 \\\n// fine\n/* a\\\nb /*/ int a; /*/ */\n' > fine.c
cc -Wall -Werror -c fine.c
