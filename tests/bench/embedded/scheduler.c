/* A cooperative kernel: lists of tasks, timers, semaphores and a first-fit heap. */
#include <stddef.h>
#include <stdint.h>

struct link { struct link *next, *previous; };
enum state { READY, SLEEPING, WAITING, DONE };
struct task {
    struct link link;
    void (*step)(struct task *);
    uint32_t wake;
    unsigned priority : 3, state : 2, runs : 11;
    int local;
};
struct semaphore { struct link waiting; int count; };
struct chunk { struct chunk *next; size_t units; };

static struct link ready = {&ready, &ready}, sleeping = {&sleeping, &sleeping};
static struct chunk arena[48], *free_list;
static uint32_t ticks;

static inline void unlink_item(struct link *l) {
    l->previous->next = l->next;
    l->next->previous = l->previous;
}

static inline void insert_before(struct link *place, struct link *l) {
    l->next = place;
    l->previous = place->previous;
    place->previous->next = l;
    place->previous = l;
}

static inline int is_empty(const struct link *list) { return list->next == list; }

void *heap_take(size_t bytes) {
    size_t units = (bytes + sizeof(struct chunk) - 1) / sizeof(struct chunk) + 1;
    for (struct chunk **p = &free_list, *c; (c = *p); p = &c->next) {
        if (c->units < units)
            continue;
        if (c->units <= units + 1) {
            *p = c->next;
        } else {
            c->units -= units;
            c += c->units;
            c->units = units;
        }
        return c + 1;
    }
    return NULL;
}

void heap_give(void *memory) {
    struct chunk *c = (struct chunk *)memory - 1, *before = NULL, *after = free_list;
    while (after && after < c)
        before = after, after = after->next;
    c->next = after;
    if (c + c->units == after) {
        c->units += after->units;
        c->next = after->next;
    }
    if (!before) {
        free_list = c;
    } else if (before + before->units == c) {
        before->units += c->units;
        before->next = c->next;
    } else {
        before->next = c;
    }
}

static void make_ready(struct task *t) {
    struct link *place = ready.next;
    while (place != &ready && ((struct task *)place)->priority >= t->priority)
        place = place->next;
    t->state = READY;
    insert_before(place, &t->link);
}

struct task *spawn(void (*step)(struct task *), unsigned priority) {
    struct task *t = heap_take(sizeof *t);
    if (t) {
        t->step = step;
        t->priority = priority;
        t->runs = t->local = 0;
        make_ready(t);
    }
    return t;
}

void sleep_for(struct task *t, uint16_t delay) {
    struct link *place;
    t->wake = ticks + delay;
    t->state = SLEEPING;
    for (place = sleeping.next; place != &sleeping; place = place->next)
        if ((int32_t)(((struct task *)place)->wake - t->wake) > 0)
            break;
    insert_before(place, &t->link);
}

int acquire(struct semaphore *s, struct task *t) {
    if (s->count > 0)
        return s->count--, 1;
    t->state = WAITING;
    insert_before(&s->waiting, &t->link);
    return 0;
}

void release(struct semaphore *s) {
    s->count++;
    if (!is_empty(&s->waiting)) {
        struct link *first = s->waiting.next;
        unlink_item(first);
        make_ready((struct task *)first);
    }
}

void schedule(void) {
    while (!is_empty(&ready) || !is_empty(&sleeping)) {
        struct task *t = (struct task *)sleeping.next;
        if (!is_empty(&sleeping) && (int32_t)(ticks - t->wake) >= 0) {
            unlink_item(&t->link);
            make_ready(t);
        } else if (is_empty(&ready)) {
            ticks++;
        } else {
            t = (struct task *)ready.next;
            unlink_item(&t->link);
            t->runs++;
            t->step(t);
            if (t->state == READY)
                make_ready(t);
            else if (t->state == DONE)
                heap_give(t);
        }
    }
}

static struct semaphore items = {{&items.waiting, &items.waiting}};
static int consumed;

static void producer(struct task *t) {
    release(&items);
    if (++t->local == 5)
        t->state = DONE;
    else
        sleep_for(t, 10);
}

static void consumer(struct task *t) {
    if (acquire(&items, t) && ++consumed == 5)
        t->state = DONE;
}

int main(void) {
    arena->units = sizeof arena / sizeof *arena;
    heap_give(arena + 1);
    spawn(consumer, 2);
    spawn(producer, 1);
    schedule();
    return consumed != 5 || ticks != 40 || free_list->units != 48;
}
