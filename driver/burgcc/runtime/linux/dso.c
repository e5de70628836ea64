/* The handle by which glibc knows whose atexit functions are whose. A system without GCC has no
   crtbegin.o to define it. */

void __cxa_finalize(void *) __attribute__((weak));

void *__dso_handle = &__dso_handle;

/* A shared object's exit functions must run before it is unloaded. */
__attribute__((destructor)) static void finalize(void)
{
    if (__cxa_finalize)
        __cxa_finalize(__dso_handle);
}
