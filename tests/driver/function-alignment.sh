# needs: linux
cat > main.c <<'C'
int a(void) { return 1; }
static int b(void) { return 2; }
__attribute__((cold)) int c(void) { return 3; }
int (*volatile p)(void) = a, (*volatile q)(void) = b, (*volatile r)(void) = c;
int main(void) { return ((unsigned long)p | (unsigned long)q | (unsigned long)r) % BYTES != 0; }
C
cc --run -O0 -falign-functions=64 -DBYTES=64 main.c
cc --run -O2 -falign-functions=100:100 -ffunction-sections -DBYTES=128 main.c
cc --run -O1 -falign-functions -DBYTES=16 main.c
same "$(cc -S -o - -DBYTES=1 main.c)" "$(cc -S -o - -DBYTES=1 -falign-functions=64 -fno-align-functions main.c)"
exits 1 "'-falign-functions=many'" cc -falign-functions=many main.c
