/* Assertions. Each inclusion defines `assert` afresh, by the state of NDEBUG. */
#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
void __burg_assert_failed(const char *, const char *, long) __attribute__((__noreturn__));
#define assert(condition) ((condition) ? (void)0 : __burg_assert_failed(#condition, __FILE__, __LINE__))
#endif

#if __STDC_VERSION__ >= 201112L && __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
