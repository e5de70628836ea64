/* A store may change the address at which it was made, and so what the same operand then means. */
#include "check.h"

struct node { struct node *next; };
int hits;

APART void link_after(struct node *p, struct node *q)
{
    p->next->next = q;
    if (p->next->next)
        hits++;
}

APART void clear_after(struct node *p)
{
    p->next->next = p + 1;
    if (!p->next->next)
        hits += 2;
}

int main(void)
{
    static struct node nodes[2];

    nodes[0].next = nodes;
    link_after(OPAQUE(__typeof__(struct node *), nodes), nodes + 1);
    CHECK(hits == 0);
    nodes[0].next = nodes;
    clear_after(OPAQUE(__typeof__(struct node *), nodes));
    CHECK(hits == 2);
    return 0;
}
