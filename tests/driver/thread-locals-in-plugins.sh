# needs: linux pic tls
cat > plugin.c <<'C'
static _Thread_local char buffer[40000];
_Thread_local int counter = 7;
static _Thread_local int near __attribute__((tls_model("local-dynamic"))) = 3;
int count(int a, int b) { buffer[39999] += a; return ++counter + buffer[39999] + near * b; }
C
cat > main.c <<'C'
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
static int (*count)(int, int);
static void *report(void *result) { printf("%d ", count(1, 10)); printf("%d ", count(2, 100)); return result; }
int main(int words, char **word) {
    void *plugin = dlopen(word[1], RTLD_NOW);
    if (!plugin) return puts(dlerror());
    count = dlsym(plugin, "count");
    pthread_t thread;
    report(0);
    pthread_create(&thread, 0, report, 0);
    pthread_join(thread, 0);
}
C
for level in -O0 -O2; do
    cc $level -fPIC -shared plugin.c -o plugin.so
    same '39 312 39 312 ' "$(cc --run main.c -- "$PWD/plugin.so")"
done

# The linker turns each model into what an executable needs.
echo 'int count(int, int); int main(void) { return count(1, 10) != 39; }' > direct.c
for model in global-dynamic local-dynamic initial-exec local-exec; do
    cc -O2 -fPIC -ftls-model=$model --run direct.c plugin.c
done
cc -O2 -fPIC -static --run direct.c plugin.c

echo 'extern _Thread_local int x __attribute__((tls_model("initial-exec"))); int f(void) { return x; }' > stated.c
same '' "$(cc -O2 -fPIC -S stated.c -o - | grep tls_get_addr)"
