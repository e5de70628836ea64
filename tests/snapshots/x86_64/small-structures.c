/* Structures that travel in registers never touch the stack. */
struct point { int x, y; };
struct vector { double x, y; };

struct point make(int a, int b) { return (struct point){a, b}; }
int second(struct point p) { return p.y; }
struct vector add(struct vector a, struct vector b) { return (struct vector){a.x + b.x, a.y + b.y}; }
