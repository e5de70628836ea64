int other(int);

int read_where_it_arrived(int a, int b)
{
    int sum = other(a);

    return sum ? sum * b : b - 1;
}
