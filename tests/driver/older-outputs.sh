# An older output outlasts a call that is refused, but not a failure to make the new one.
echo 'int main(void) { return 0 }' > bad.c
echo 'int absent(void); int main(void) { return absent(); }' > unlinkable.c
echo old > out
exits 1 nonsense cc -fnonsense bad.c -o out
exits 1 'cannot read' cc absent.c -o out
same old "$(cat out)"
for call in '-c bad.c' bad.c unlinkable.c; do
    echo old > out
    exits 1 error cc $call -o out
    test ! -e out
done
