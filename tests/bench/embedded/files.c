/* A file system on a small flash: a directory, and a table that chains blocks. */
#include <stdint.h>
#include <string.h>

enum { BLOCK = 32, BLOCKS = 24, ENTRIES = 6, FREE = 0, LAST = 0xff };
enum { NOT_FOUND = -1, FULL = -2, READ_ONLY = -3, BAD_NAME = -4, CREATE = 1, APPEND = 2, LOCKED = 4 };

struct entry { char name[11]; uint8_t first, flags; uint16_t size; uint32_t stamp; };
struct file { struct entry *entry; uint16_t position; uint8_t block, mode; };

static struct entry directory[ENTRIES];
static uint8_t table[BLOCKS], disk[BLOCKS][BLOCK];
uint32_t now;

static int short_name(char *out, const char *path) {
    int at = 0, limit = 8;
    memset(out, ' ', 11);
    for (; *path; path++) {
        char c = *path;
        if (c == '.' && limit == 8) {
            at = 8;
            limit = 11;
        } else if (at == limit || c <= ' ' || c == '/' || c == '*' || c == '?' || c == ':') {
            return BAD_NAME;
        } else {
            out[at++] = c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
        }
    }
    return out[0] == ' ' ? BAD_NAME : 0;
}

static struct entry *find(const char *name, int length) {
    for (struct entry *e = directory; e < directory + ENTRIES; e++)
        if (memcmp(e->name, name, length) == 0)
            return e;
    return 0;
}

static int allocate(void) {
    for (int block = 1; block < BLOCKS; block++)
        if (table[block] == FREE) {
            table[block] = LAST;
            return block;
        }
    return FULL;
}

int file_seek(struct file *f, uint16_t position) {
    if (position > f->entry->size)
        position = f->entry->size;
    f->position = position;
    for (f->block = f->entry->first; position > BLOCK; position -= BLOCK)
        f->block = table[f->block];
    return f->position;
}

int file_open(struct file *f, const char *path, uint8_t mode) {
    char name[11];
    int error = short_name(name, path);
    if (error)
        return error;
    struct entry *e = find(name, 11);
    if (!e) {
        if (!(mode & CREATE))
            return NOT_FOUND;
        if (!(e = find("", 1)) || (error = allocate()) < 0)
            return FULL;
        *e = (struct entry){.first = error, .flags = mode & LOCKED, .stamp = now};
        memcpy(e->name, name, 11);
    }
    f->entry = e;
    f->mode = mode;
    file_seek(f, mode & APPEND ? e->size : 0);
    return 0;
}

int file_read(struct file *f, void *buffer, int count) {
    uint8_t *out = buffer;
    int left = f->entry->size - f->position;
    if (count > left)
        count = left;
    for (left = count; left > 0;) {
        int offset = f->position % BLOCK, part = BLOCK - offset < left ? BLOCK - offset : left;
        if (offset == 0 && f->position)
            f->block = table[f->block];
        memcpy(out, &disk[f->block][offset], part);
        out += part;
        left -= part;
        f->position += part;
    }
    return count;
}

int file_write(struct file *f, const void *buffer, int count) {
    const uint8_t *in = buffer;
    if (f->entry->flags & LOCKED)
        return READ_ONLY;
    for (int i = 0; i < count; i++) {
        if (f->position % BLOCK == 0 && f->position) {
            if (table[f->block] == LAST) {
                int block = allocate();
                if (block < 0)
                    return i ? i : block;
                table[f->block] = block;
            }
            f->block = table[f->block];
        }
        disk[f->block][f->position++ % BLOCK] = in[i];
        if (f->position > f->entry->size)
            f->entry->size = f->position;
    }
    f->entry->stamp = now;
    return count;
}

int file_remove(const char *path) {
    struct file f;
    int error = file_open(&f, path, 0);
    if (error)
        return error;
    if (f.entry->flags & LOCKED)
        return READ_ONLY;
    for (uint8_t block = f.entry->first, next; block != LAST; block = next) {
        next = table[block];
        table[block] = FREE;
    }
    memset(f.entry, 0, sizeof *f.entry);
    return 0;
}

int main(void) {
    struct file f;
    char text[10];
    for (int i = 0; i < 8; i++)
        if (file_open(&f, "log.txt", CREATE | APPEND) || file_write(&f, "0123456789", 10) != 10)
            return 1;
    file_seek(&f, 59);
    if (file_read(&f, text, 10) != 10 || text[6] != '5')
        return 2;
    return file_remove("LOG.TXT") || file_open(&f, "log.txt", 0) != NOT_FOUND;
}
