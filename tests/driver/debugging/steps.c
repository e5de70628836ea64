/* The tests know the numbers of these lines. */
int square(int n) { return n * n; }

int main(void) {
    int total = 0;
    for (int i = 1;; i++) {
        if (i == 1)
            continue;
        total += square(i);
        if (total > 3)
            break;
    }
    return 0;
}
