/* Part of printf.c: where output goes, a conversion's options, and padding. */

struct sink {
    char *text;  /* where the next character goes, or null for the console, */
    size_t room; /* and how many more fit */
    int count;
};

/* The console alone, with no count, needs no sink. */
#define HAS_SINK (NEEDS(STRING) || NEEDS(RESULT) || NEEDS(POSITION))

struct conversion {
    _Bool left, zeros, alternate, capitals;
    char letter; /* in lower case */
    char sign;   /* what stands before a number, if anything, */
    _Bool is_hex; /* and whether 0x follows that */
    int width;
    int precision; /* negative if none was given */
};

#define IS_LEFT(conversion) ((NEEDS(LEFT) || NEEDS(STAR)) && (conversion)->left)
#define IS_ALTERNATE(conversion) (NEEDS(ALTERNATE) && (conversion)->alternate)
#define HAS_PRECISION(conversion) (NEEDS(PRECISION) && (conversion)->precision >= 0)

NEVER_INLINE static inline void deliver(struct sink *sink, char c)
{
    if (NEEDS(RESULT) || NEEDS(POSITION))
        sink->count++;
    if (!NEEDS(STRING) || (NEEDS(CONSOLE) && !sink->text)) {
        __burg_put((unsigned char)c);
    } else if (sink->room > 0) {
        sink->room--;
        *sink->text++ = c;
    }
}

ALWAYS_INLINE void emit(struct sink *sink, char c)
{
    if (HAS_SINK)
        deliver(sink, c);
    else
        __burg_put((unsigned char)c);
}

static inline void repeat(struct sink *sink, char c, int count)
{
    while (--count >= 0)
        emit(sink, c);
}

/* A small letter in the case of the conversion. */
ALWAYS_INLINE char cased(const struct conversion *conversion, char letter)
{
    return NEEDS(CAPITALS) && conversion->capitals ? letter - 'a' + 'A' : letter;
}

ALWAYS_INLINE char digit_character(const struct conversion *conversion, small digit)
{
    if ((NEEDS(HEX) || NEEDS(POINTER) || NEEDS(HEX_FLOAT)) && digit > 9)
        return cased(conversion, digit - 10 + 'a');
    return digit + '0';
}

/* Writes what precedes a field's `length` characters: padding, the sign and the base's mark.
 * Returns the number of spaces that must follow them. */
static inline int open_field(struct sink *sink, const struct conversion *conversion, int length)
{
    _Bool is_hex = (NEEDS(ALTERNATE) || NEEDS(POINTER) || NEEDS(HEX_FLOAT)) && conversion->is_hex;
    _Bool zeros = NEEDS(ZEROS) && conversion->zeros;
    char sign = NEEDS(ANY_SIGNED) || NEEDS(ANY_FLOAT) ? conversion->sign : 0;
    int padding = conversion->width - length;

    if (sign)
        padding--;
    if (is_hex)
        padding -= 2;
    if (NEEDS(WIDTH) && !IS_LEFT(conversion) && !zeros)
        repeat(sink, ' ', padding);
    if (sign)
        emit(sink, sign);
    if (is_hex) {
        emit(sink, '0');
        emit(sink, cased(conversion, 'x'));
    }
    if (IS_LEFT(conversion))
        return padding;
    if (NEEDS(WIDTH) && zeros)
        repeat(sink, '0', padding);
    return 0;
}

ALWAYS_INLINE void close_field(struct sink *sink, int padding)
{
    if (NEEDS(LEFT) || NEEDS(STAR))
        repeat(sink, ' ', padding);
}
