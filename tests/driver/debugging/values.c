/* Variables of every kind of type and storage, for a debugger to print. */
#include <stdbool.h>
#include <stdint.h>

enum colour { RED, GREEN = 5, BLUE = -2 };
typedef struct node Node;
typedef int (*Handler)(Node *, ...);
typedef const Node *View;
struct node {
    int key;
    Node *next;
    unsigned low : 3, high : 11;
    signed sign : 4;
    union { short half; unsigned char bytes[2]; };
    enum colour colour;
};
struct pair { double x; long long y; char name[20]; };
struct opaque;

Node last = {2, 0, 5, 1000, -3, {0x4141}, BLUE};
Node first = {1, &last};
static int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
static volatile uint16_t never_named = 65535;
const char *const greeting = "hello";
struct opaque *handle;
_Thread_local int per_thread = 77;

static int handler(Node *node, ...) { return node->key; }
void stop(void) {}

static inline __attribute__((always_inline)) int twice(int half) {
    int whole = 2 * half;
    return whole; /* inlined */
}

double inspect(int rows, struct pair pair, float scale, View view, int table[][rows]) {
    static int calls = 40;
    Handler call = handler;
    bool flag = true;
    long double wide = 2.5L;
    _Complex double root = __builtin_complex(1.0, -2.0);
    _Alignas(128) int aligned = 128;
    _Atomic long shared = 9;
    int unused, shadow = 1, squares[rows];
    for (int i = 0; i < rows; i++)
        squares[i] = i * i;
    calls++;
    {
        char shadow = 'x';
        stop(); /* inner */
    }
    stop(); /* outer */
    return twice(call(&last) + grid[1][2]) * scale + pair.x;
}

int main(void) {
    struct pair pair = {0.5, -1ll << 40, "pair"};
    return inspect(3, pair, 1.5f, &first, grid) < 0 || !greeting || handle;
}
