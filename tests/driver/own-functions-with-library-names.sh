# needs: linux
# A function of another type than the library's, or one that the dialect lacks, is the program's own.
cat > a.c <<'END'
void round(unsigned *state);
int trunc(char *line), toupper(char *line);
double fmax(double, double), copysign(double, double);
extern int calls;
int main(void) {
    unsigned state = 1;
    char line[4] = "ab\n";
    round(&state);
    round(&state);
    trunc(line);
    toupper(line);
    fmax(1, 2);
    return !(state == 13 && line[0] == 'A' && line[2] == 0 && copysign(1, 2) == 3 && calls == 1);
}
END
cat > b.c <<'END'
int calls;
void round(unsigned *state) { *state = *state * 3 + 1; }
int trunc(char *line) { line[2] = 0; return 2; }
int toupper(char *line) { return line[0] = 'A'; }
double fmax(double a, double b) { calls++; return a + b; }
double copysign(double a, double b) { return a + b; }
END
cc -O2 -std=c89 -w --run a.c b.c

# So is one that the file defines.
cat > c.c <<'END'
int abs(int x) { return x + 1; }
int main(void) { return abs(-3) != -2; }
END
cc -O2 --run c.c
