# needs: bare built-in
# Every byte of standard input arrives as it is, and then the end, as often as it is asked for.
echo 'int __burg_get(void); void __burg_put(int);
      int main(void) { for (int c; (c = __burg_get()) >= 0;) __burg_put(c); return __burg_get() != -1; }' > copy.c
printf "$(printf '\\%03o' {0..255} 16 4 4 16 16)" > bytes
cc --run copy.c < bytes | cmp - bytes
cc --run copy.c < /dev/null | cmp - /dev/null
