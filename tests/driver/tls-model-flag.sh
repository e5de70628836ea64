echo 'extern _Thread_local int far; int get(void) { return far; }' > far.c
echo 'static _Thread_local int near; int *get(void) { return &near; }' > near.c
relocations() { cc --target=x86_64 -O2 -fPIC -c "$@" -o tls.o; readelf -rW tls.o; }
has R_X86_64_TLSGD "$(relocations far.c)"
has R_X86_64_TLSGD "$(relocations -ftls-model=global-dynamic far.c)"
has R_X86_64_GOTTPOFF "$(relocations -ftls-model=initial-exec far.c)"
has R_X86_64_GOTTPOFF "$(relocations -ftls-model=initial-exec near.c)"
has R_X86_64_TPOFF32 "$(relocations -ftls-model=local-exec far.c)"
exits 1 "'-ftls-model=fast'" cc -ftls-model=fast far.c
