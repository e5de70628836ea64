/* Input and output. All three streams are the console, unbuffered. */
#ifndef _STDIO_H
#define _STDIO_H

#include <stddef.h>

typedef struct __burg_file FILE;

extern FILE __burg_stdin, __burg_stdout, __burg_stderr;
#define stdin (&__burg_stdin)
#define stdout (&__burg_stdout)
#define stderr (&__burg_stderr)

#define EOF (-1)
#define BUFSIZ 256
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

int printf(const char *, ...);
int fprintf(FILE *, const char *, ...);
int sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, __builtin_va_list);
int vfprintf(FILE *, const char *, __builtin_va_list);
int vsprintf(char *, const char *, __builtin_va_list);
int vsnprintf(char *, size_t, const char *, __builtin_va_list);
int scanf(const char *, ...);
int fscanf(FILE *, const char *, ...);
int sscanf(const char *, const char *, ...);
int vscanf(const char *, __builtin_va_list);
int vfscanf(FILE *, const char *, __builtin_va_list);
int vsscanf(const char *, const char *, __builtin_va_list);

int fputc(int, FILE *);
int putc(int, FILE *);
int putchar(int);
int fputs(const char *, FILE *);
int puts(const char *);
size_t fwrite(const void *, size_t, size_t, FILE *);
void perror(const char *);

int fgetc(FILE *);
int getc(FILE *);
int getchar(void);
int ungetc(int, FILE *);
char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *);

#ifdef __FLASH
/* The format or the text lies in the memory of code. So does the string of a conversion %S. */
int printf_P(const char *, ...);
int fprintf_P(FILE *, const char *, ...);
int sprintf_P(char *, const char *, ...);
int snprintf_P(char *, size_t, const char *, ...);
int vprintf_P(const char *, __builtin_va_list);
int vfprintf_P(FILE *, const char *, __builtin_va_list);
int vsprintf_P(char *, const char *, __builtin_va_list);
int vsnprintf_P(char *, size_t, const char *, __builtin_va_list);
int fputs_P(const char *, FILE *);
int puts_P(const char *);
#endif

FILE *fopen(const char *, const char *);
int fclose(FILE *);
int fflush(FILE *);
int feof(FILE *);
int ferror(FILE *);
void clearerr(FILE *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);

#endif
