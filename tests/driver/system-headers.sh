# needs: linux
# The headers of C17, and those of POSIX.1-2017 that glibc has.
standard='assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal
    stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads
    time uchar wchar wctype'
posix='aio arpa/inet cpio dirent dlfcn fcntl fmtmsg fnmatch ftw glob grp iconv langinfo libgen
    monetary mqueue net/if netdb netinet/in netinet/tcp nl_types poll pthread pwd regex sched search
    semaphore spawn strings sys/ipc sys/mman sys/msg sys/resource sys/select sys/sem sys/shm
    sys/socket sys/stat sys/statvfs sys/time sys/times sys/types sys/uio sys/un sys/utsname sys/wait
    syslog tar termios ulimit unistd utime utmpx wordexp'
for header in $standard $posix; do
    printf '#include <%s.h>\ntypedef int not_empty;\n' $header > "alone-${header/\//-}.c"
done
same '' "$(cc -fsyntax-only -Wall alone-*.c 2>&1)"

{ printf '#include <%s.h>\n' $standard $posix; echo 'int main(void) { return abs(0); }'; } > all.c
for flags in '-std=gnu89' '-std=c99 -D_XOPEN_SOURCE=700' '-std=c17 -pedantic' '-std=gnu23 -g' \
    '-O2 -D_GNU_SOURCE -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64'; do
    same '' "$(cc -c -Wall -Wextra --verify $flags all.c 2>&1)"
done
cc --run all.o
