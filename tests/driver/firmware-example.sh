# docs/firmware.md shows the example, and its commands do what it says.
docs=$here/../../docs
same "$(cat "$docs/examples/echo.c")" "$(sed -n '/^```c$/,/^```$/{/```/!p}' "$docs/firmware.md")"
cp "$docs/examples/echo.c" .
burgcc() { timeout 60 "${compiler[@]}" "$@"; }
source <(sed -n '/^```sh$/,/^```$/{/```/!p}' "$docs/firmware.md") > printed
same HELLO "$(head -n 1 printed)"
has 'Memory region' "$(cat printed)"
has 'stack: at most' "$(cat printed)"
[ -s echo.hex ]
