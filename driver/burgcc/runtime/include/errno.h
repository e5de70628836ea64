/* Error numbers. */
#ifndef _ERRNO_H
#define _ERRNO_H

extern int __burg_errno;
#define errno __burg_errno

#define ENOENT 2
#define EIO 5
#define EBADF 9
#define ENOMEM 12
#define EINVAL 22
#define EDOM 33
#define ERANGE 34
#define EILSEQ 84

#endif
