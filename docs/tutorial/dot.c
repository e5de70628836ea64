/* The tutorial's example: a dot product, which checks itself. */
enum { N = 100 };

__attribute__((noinline)) long dot(const int *a, const int *b, int n)
{
    long sum = 0;

    while (n-- > 0)
        sum += *a++ * *b++;
    return sum;
}

int main(void)
{
    int v[N];

    for (int i = 0; i < N; i++)
        v[i] = i;
    return dot(v, v, N) != 328350;
}
