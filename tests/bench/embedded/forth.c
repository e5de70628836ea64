/* A tiny Forth: a compiler of words to bytes, and a stack machine that runs them. */
#include <string.h>

enum op { RET, LIT, CALL, JZ, JMP, ADD, SUB, MUL, DIV, MOD, AND, OR, LESS, EQUAL, DUP, DROP, SWAP, OVER, FETCH, STORE, OPS };
enum error { OK, UNDERFLOW, OVERFLOW, BAD_WORD, BAD_DIVISOR, BAD_ADDRESS, NO_ROOM };

static const char *const names[OPS] = {
    "exit", 0, 0, 0, 0, "+", "-", "*", "/", "mod", "and", "or", "<", "=", "dup", "drop", "swap", "over", "@", "!",
};

struct machine {
    int stack[16], cells[8], depth, here, words;
    unsigned char code[128];
    struct { char name[8]; int start; } dictionary[8];
};

int run(struct machine *m, int pc) {
    int *top = m->stack + m->depth, a, error;
    for (;;) {
        enum op op = m->code[pc++];
        if (op >= ADD && top - m->stack < (op == DUP || op == DROP || op == FETCH ? 1 : 2))
            return UNDERFLOW;
        if (top == m->stack + 16)
            return OVERFLOW;
        switch (op) {
        case RET: m->depth = top - m->stack; return OK;
        case LIT: *top++ = (signed char)m->code[pc++]; break;
        case CALL:
            m->depth = top - m->stack;
            if ((error = run(m, m->code[pc++])) != OK)
                return error;
            top = m->stack + m->depth;
            break;
        case JZ: pc = *--top ? pc + 1 : m->code[pc]; break;
        case JMP: pc = m->code[pc]; break;
        case ADD: top--; top[-1] += *top; break;
        case SUB: top--; top[-1] -= *top; break;
        case MUL: top--; top[-1] *= *top; break;
        case DIV:
        case MOD:
            if (*--top == 0)
                return BAD_DIVISOR;
            top[-1] = op == DIV ? top[-1] / *top : top[-1] % *top;
            break;
        case AND: top--; top[-1] &= *top; break;
        case OR: top--; top[-1] |= *top; break;
        case LESS: top--; top[-1] = -(top[-1] < *top); break;
        case EQUAL: top--; top[-1] = -(top[-1] == *top); break;
        case DUP: *top = top[-1]; top++; break;
        case DROP: top--; break;
        case SWAP: a = top[-1]; top[-1] = top[-2]; top[-2] = a; break;
        case OVER: *top = top[-2]; top++; break;
        case FETCH:
            if ((unsigned)top[-1] >= 8)
                return BAD_ADDRESS;
            top[-1] = m->cells[top[-1]];
            break;
        case STORE:
            if ((unsigned)top[-1] >= 8)
                return BAD_ADDRESS;
            m->cells[top[-1]] = top[-2];
            top -= 2;
            break;
        default: return BAD_WORD;
        }
    }
}

static void emit(struct machine *m, int byte) { m->code[m->here++] = byte; }

static const char *next_word(const char *text, char *word) {
    int length = 0;
    while (*text == ' ' || *text == '\n')
        text++;
    while (*text > ' ' && length < 7)
        word[length++] = *text++;
    word[length] = 0;
    return length ? text : 0;
}

static int compile_word(struct machine *m, const char *word) {
    int value = 0;
    for (int op = 0; op < OPS; op++)
        if (names[op] && strcmp(names[op], word) == 0)
            return emit(m, op), OK;
    for (int i = m->words; i-- > 0;)
        if (strcmp(m->dictionary[i].name, word) == 0)
            return emit(m, CALL), emit(m, m->dictionary[i].start), OK;
    for (; *word; word++) {
        if (*word < '0' || *word > '9')
            return BAD_WORD;
        value = value * 10 + *word - '0';
    }
    emit(m, LIT);
    emit(m, value);
    return OK;
}

int compile(struct machine *m, const char *text) {
    char word[8];
    int open[4], nesting = 0, error = OK;
    while (!error && (text = next_word(text, word))) {
        if (m->here > 120 || m->words == 8 || nesting == 4)
            return NO_ROOM;
        if (!strcmp(word, ":")) {
            text = next_word(text, m->dictionary[m->words].name);
            m->dictionary[m->words++].start = m->here;
        } else if (!strcmp(word, ";")) {
            emit(m, RET);
        } else if (!strcmp(word, "if")) {
            emit(m, JZ);
            open[nesting++] = m->here++;
        } else if (!strcmp(word, "else") && nesting) {
            emit(m, JMP);
            m->code[open[nesting - 1]] = m->here + 1;
            open[nesting - 1] = m->here++;
        } else if (!strcmp(word, "then") && nesting) {
            m->code[open[--nesting]] = m->here;
        } else {
            error = compile_word(m, word);
        }
    }
    return error;
}

int main(void) {
    static struct machine m;
    return compile(&m, ": fact dup 2 < if drop 1 else dup 1 - fact * then ; : go 7 fact 3 ! 3 @ ;") ||
           run(&m, m.dictionary[1].start) || m.depth != 1 || m.stack[0] != 5040;
}
