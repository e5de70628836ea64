/* A repeatable text with the skewed vocabulary of prose, as input for the compressors. */
#include <stdio.h>
#include <string.h>

enum { SAMPLE_SIZE = 12000 };

static void make_sample(unsigned char *text)
{
    static const char *const words[] = {
        "the ", "tree ", "of ", "a ", "rule ", "covers ", "each ", "node ", "at ", "least ",
        "cost, ", "and ", "registers ", "hold ", "values.\n", "0123456789 ",
    };
    unsigned long state = 1;
    const char *word = "";

    for (int i = 0; i < SAMPLE_SIZE; i++) {
        if (!*word) {
            state = (state * 1103515245 + 12345) & 0x7fffffff;
            word = words[(state >> 8) % (1 + (state >> 20) % 16)];
        }
        text[i] = *word++;
    }
}
