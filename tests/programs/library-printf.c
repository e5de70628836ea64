/* Prints with each conversion, flag and length, in values that every target holds. */
#include <inttypes.h>
#include <stdio.h>

int main(void)
{
    char text[8];

    printf("[%d] [%5d] [%-5d] [%05d] [%+d] [% d] [%.3d] [%8.3d] [%.0d]\n", -32767, 42, 42, -42, 42, 42, 7, -7, 0);
    printf("[%u] [%x] [%#X] [%#o] [%#x] [%hd] [%hu]\n", 65535u, 0xbeefu, 0xcafeu, 8u, 0u, (short)-2, (unsigned short)-2);
    printf("[%ld] [%lx] [%lld] [%llu] [%#llo]\n", -2147483647L, 0xfedcba98ul, -9223372036854775807LL - 1, -1ull, 1ull << 63);
    printf("[%zu] [%td] [%jd] [%" PRId32 "] [%" PRIx64 "]\n", sizeof text, text - (text + 3), INTMAX_C(5), INT32_MIN, UINT64_MAX);
    printf("[%c] [%3c] [%s] [%-6s] [%.2s] [%*.*s] [%*d] [%%]\n", 'a', 'b', "", "left", "cut", 5, 3, "starred", -4, 1);
    printf("[%f] [%.0f] [%.0f] [%#.0f] [%8.2f] [%-8.1f] [%+08.3f]\n", 1.5, 2.5, 3.5, 1.0, -9.996, 0.25, 3.0625);
    printf("[%f] [%.30f] [%Lf]\n", 0x1p100, 0x1p-30, 0.125L);
    printf("[%e] [%.0E] [%.3e] [%e]\n", 1234.5, 95.0, 0x1p-100, 0.0);
    printf("[%g] [%g] [%g] [%g] [%G] [%#g] [%.7g] [%g]\n", 100000.0, 1e6, 0.0001, 0.00001234, 1e-10, 2.0, 0.1, 0.0);
    printf("[%a] [%.2A] [%a]\n", 1.0, -0x1.abcp-5, 0.0);
    printf("%d ", snprintf(text, sizeof text, "%s-%d", "trun", 12345));
    puts(text);
    fputs("fputs ", stdout);
    fwrite("fwrite ", 1, 7, stdout);
    fprintf(stdout, "%s", "fprintf");
    putchar('\n');
    return 0;
}
