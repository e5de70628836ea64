/* Sorting and searching. Heapsort needs no stack and has no slow inputs. */
#include <stdlib.h>

typedef int (*comparison)(const void *, const void *);

static void swap(char *a, char *b, size_t size)
{
    while (size--) {
        char kept = *a;

        *a++ = *b;
        *b++ = kept;
    }
}

/* Moves the item at `parent` down until it is no less than its children. Positions count bytes. */
static void sift(char *items, size_t parent, size_t end, size_t size, comparison compare)
{
    while (end - parent - size > parent) {
        size_t child = 2 * parent + size;

        if (child + size < end && compare(items + child, items + child + size) < 0)
            child += size;
        if (compare(items + parent, items + child) >= 0)
            return;
        swap(items + parent, items + child, size);
        parent = child;
    }
}

void qsort(void *array, size_t count, size_t size, comparison compare)
{
    char *items = array;
    size_t end = count * size;

    for (size_t parent = count / 2 * size; parent > 0;)
        sift(items, parent -= size, end, size, compare);
    while (end > size) {
        end -= size;
        swap(items, items + end, size);
        sift(items, 0, end, size, compare);
    }
}

void *bsearch(const void *key, const void *array, size_t count, size_t size, comparison compare)
{
    for (const char *first = array; count > 0;) {
        const char *middle = first + count / 2 * size;
        int order = compare(key, middle);

        if (order == 0)
            return (void *)middle;
        if (order > 0) {
            first = middle + size;
            count--;
        }
        count /= 2;
    }
    return NULL;
}
