# needs: linux pic
# The unwinder and libatomic are linked when an object needs them, and only then.
cat > thread.c <<'C'
#include <pthread.h>
static void clean(int **flag) { **flag = 7; }
static void *work(void *flag) { int *p __attribute__((cleanup(clean))) = flag; pthread_exit(0); }
int cleaned(void)
{
    int flag = 0;
    pthread_t thread;
    pthread_create(&thread, 0, work, &flag);
    pthread_join(thread, 0);
    return flag;
}
C
cat > wide.c <<'C'
_Atomic struct wide { char bytes[40]; } object = {{7}};
int cleaned(void) { struct wide copy = object; return copy.bytes[0]; }
C
"${gcc[@]}" -O2 -fPIC -fexceptions -c thread.c wide.c
echo 'int cleaned(void); int main(void) { return cleaned(); }' > main.c
needed() { cc "$@" -o linked; readelf -d linked | grep -oE 'lib(gcc_s|atomic)' | xargs || :; }
for flags in -no-pie -static; do
    exits 7 '' cc --run $flags main.c thread.o
    exits 7 '' cc --run $flags main.c wide.o
done
same libgcc_s "$(needed main.c thread.o)"
same libgcc_s "$(needed -shared -shared-libgcc thread.o)"
same '' "$(needed -static-libgcc main.c thread.o)"
same libatomic "$(needed -Wl,--no-as-needed main.c wide.o)"
same '' "$(needed -shared -fPIC main.c)"

has 'Build ID' "$(readelf -n linked)"
has GNU_EH_FRAME "$(cc -shared thread.o -o linked; readelf -l linked)"
cc -shared thread.o -Wl,--build-id=none -o linked
same 0 "$(readelf -n linked | grep -c 'Build ID')"
