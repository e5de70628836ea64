// needs: int32
/* Checks designators that reach through anonymous structs and unions, and where initialization resumes. */

struct point { int x, y; };

struct shape {
    int kind;
    struct {
        struct point origin;
        union {
            struct { short width, height; };
            int radius;
        };
        char label[4];
    };
    int last;
};

static struct shape s_deep = { .origin.y = 5, .last = 6 };
static struct shape s_resume = { .origin.x = 1, 2, 3, 4, "ab", 7 };
static struct shape s_list[] = { [1].radius = 70000, [0].label[2] = 'k', [1].origin = { 8, 9 } };

static __attribute__((noinline)) int run(int v)
{
    struct shape deep = { .origin.y = v, .last = v + 1 };
    struct shape resume = { .origin.x = v, v + 1, 3, 4, "ab", v + 2 };
    struct shape backward = { .height = 2, .width = 1, .kind = v };
    struct shape replaced = { .origin = { 1, 2 }, .origin.x = v };

    if (deep.kind || deep.origin.x || deep.origin.y != 20 || deep.last != 21) return 1;
    if (deep.width || deep.height || deep.label[3]) return 2;
    if (resume.origin.x != 20 || resume.origin.y != 21) return 3;
    if (resume.width != 3 || resume.height != 4 || resume.label[1] != 'b') return 4;
    if (resume.last != 22) return 5;
    if (backward.width != 1 || backward.height != 2 || backward.kind != 20) return 6;
    if (replaced.origin.x != 20 || replaced.origin.y != 2) return 7;
    return 0;
}

int main(void)
{
    volatile int twenty = 20;
    struct shape *volatile p;

    p = &s_deep;
    if (p->kind || p->origin.x || p->origin.y != 5 || p->last != 6) return 8;
    p = &s_resume;
    if (p->origin.y != 2 || p->width != 3 || p->height != 4) return 9;
    if (p->label[0] != 'a' || p->label[2] || p->last != 7) return 10;
    p = s_list;
    if (sizeof s_list != 2 * sizeof *p) return 11;
    if (p[0].label[2] != 'k' || p[1].radius != 70000 || p[1].origin.y != 9) return 12;
    return run(twenty);
}
