/* Runs a short script through most parts of Lua: compiler, collector, libraries and errors. */
#include <stdio.h>
#include "lauxlib.h"
#include "lualib.h"

static const char script[] =
    "local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end\n"
    "print(fib(18), 7 // -2, -7 % 3, 7.5 // 2, 1 << 62, -1 >> 1, math.mininteger // -1)\n"
    "print(2^53, 1e100, math.sqrt(2), math.floor(-3.5), math.tointeger(2^40), 0x7fffffffffffffff < 2^63)\n"
    "local t, x = {}, 7\n"
    "for i = 1, 2000 do x = (x * 1103515245 + 12345) % 2147483648; t[i] = x end\n"
    "table.sort(t, function(a, b) return a > b end) print(t[1], t[1000], t[#t])\n"
    "local function tree(d) return d == 0 and {} or {tree(d - 1), tree(d - 1)} end\n"
    "local function count(n) return n[1] and 1 + count(n[1]) + count(n[2]) or 1 end\n"
    "local weak = setmetatable({}, {__mode = 'v'})\n"
    "for _, mode in ipairs{'generational', 'incremental'} do\n"
    "  collectgarbage(mode) weak[1] = {} print(count(tree(10))) collectgarbage() print(weak[1])\n"
    "end\n"
    "print(('%5d|%-6s|%8.3f|%x|%q'):format(42, 'ab', math.pi, 255, 'a\\tb'))\n"
    "print(('one two three'):gsub('(%w)(%w*)', function(a, b) return b .. a:upper() end))\n"
    "print(string.unpack('>i3<dz', string.pack('>i3<dz', -70000, 0.1, 'end')))\n"
    "print(utf8.len(utf8.char(72, 228, 8364, 128512)), tonumber('0x1.8p3'), tonumber('zz', 36))\n"
    "local meta = {__add = function(a, b) return a.v + b end, __index = function(_, k) return k .. '!' end}\n"
    "local object = setmetatable({v = 5}, meta) print(object + 6, object.missing)\n"
    "local squares = coroutine.wrap(function() for i = 1, math.huge do coroutine.yield(i * i) end end)\n"
    "local sum = 0 for _ = 1, 500 do sum = sum + squares() end print(sum)\n"
    "print(pcall(error, 'caught', 0)) print(select(2, load('x = = 1', '=chunk')))\n"
    "print(load(string.dump(function(...) return select('#', ...), ... end))(1, nil, 2.5))\n"
    "do local guard <close> = setmetatable({}, {__close = function() print('closed') end}) end\n";

int main(void)
{
    lua_State *state = luaL_newstate();

    luaL_openlibs(state);
    if (luaL_dostring(state, script)) {
        fprintf(stderr, "%s\n", lua_tostring(state, -1));
        return 1;
    }
    lua_close(state);
    return 0;
}
