/* A Bloom filter that speaks the line protocol of docs/programs.md.
 *
 *     cc -std=c99 -O2 -o bloom examples/bloom.c -lm
 *     commgames audit exec:./bloom
 *
 * Each of its h hashes has a row of w bits to itself (Bloom 1970, in the partitioned form). With
 * ideal hashes the rows are independent, so after k items a false positive has probability
 * (1 - (1 - 1/w)^k)^h exactly, for small k too.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_BITS 268435456.0 /* 2^28, so that a dump fits in a line */

typedef struct {
    uint64_t seed, rows, width;
    unsigned char *bits;
} Filter;

static void require(int condition, const char *message) {
    if (!condition) {
        printf("error %s\n", message);
        exit(1);
    }
}

static uint64_t read_number(void) {
    uint64_t number = 0;
    require(scanf("%" SCNu64, &number) == 1, "expected a number");
    return number;
}

/* The finaliser of SplitMix64 (Steele, Lea and Flood 2014). */
static uint64_t mix(uint64_t z) {
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

static uint64_t place(const Filter *f, uint64_t row, uint64_t item) {
    uint64_t key = mix((f->seed << 32) + row + 1);
    return row * f->width + mix(mix(item) ^ key) % f->width;
}

static uint64_t size_in_bits(const Filter *f) { return f->rows * f->width; }

static size_t size_in_bytes(const Filter *f) { return (size_t)((size_in_bits(f) + 7) / 8); }

static void create(Filter *f) {
    double k = 0, delta = 0, rows, width;
    require(scanf(" k=%lf delta=%lf seed=%" SCNu64, &k, &delta, &f->seed) == 3, "bad parameters");
    require(k >= 1 && delta > 0 && delta < 1, "it needs k >= 1 and 0 < delta < 1");
    /* Rows that are half full are best. Solve 1 - (1 - 1/w)^k = delta^(1/h) for w. */
    rows = fmax(1, round(-log2(delta)));
    width = ceil(-1 / expm1(log1p(-pow(delta, 1 / rows)) / k));
    require(rows * width <= MOST_BITS, "the filter would have over 2^28 bits");
    f->rows = (uint64_t)rows;
    f->width = (uint64_t)width;
    f->bits = calloc(size_in_bytes(f), 1);
    require(f->bits != NULL, "out of memory");
}

static void update(Filter *f) {
    for (uint64_t left = read_number(); left > 0; left--) {
        uint64_t item = read_number();
        for (uint64_t row = 0; row < f->rows; row++) {
            uint64_t i = place(f, row, item);
            f->bits[i / 8] |= 0x80 >> i % 8; /* the first bit of a byte is its highest */
        }
    }
}

static const char *holds(const Filter *f, uint64_t item) {
    for (uint64_t row = 0; row < f->rows; row++) {
        uint64_t i = place(f, row, item);
        if (!(f->bits[i / 8] & 0x80 >> i % 8)) return "false";
    }
    return "true";
}

/* It reads the whole request before it prints any of the reply. */
static void query_many(const Filter *f) {
    uint64_t count = read_number(), *items = malloc((count + 1) * sizeof *items);
    require(items != NULL, "out of memory");
    for (uint64_t j = 0; j < count; j++) items[j] = read_number();
    printf("answer [");
    for (uint64_t j = 0; j < count; j++) printf("%s%s", j ? "," : "", holds(f, items[j]));
    puts("]");
    free(items);
}

static void merge(Filter *f, const Filter *filters, size_t count) {
    uint64_t id = read_number();
    require(id < count && filters[id].bits, "no such instance");
    const Filter *other = &filters[id];
    require(other->seed == f->seed && other->rows == f->rows && other->width == f->width,
            "only filters with the same parameters can be merged");
    for (size_t i = 0; i < size_in_bytes(f); i++) f->bits[i] |= other->bits[i];
}

static void dump(const Filter *f) {
    printf("state %" PRIu64 " ", size_in_bits(f));
    for (size_t i = 0; i < size_in_bytes(f); i++) printf("%02x", (unsigned)f->bits[i]);
    putchar('\n');
}

static void load(Filter *f) {
    require(read_number() == size_in_bits(f), "the state has the wrong size");
    for (size_t i = 0; i < size_in_bytes(f); i++)
        require(scanf("%2hhx", &f->bits[i]) == 1, "expected hexadecimal digits");
}

int main(void) {
    Filter *filters = NULL;
    size_t count = 0;
    char request[16];

    puts("commgames 1\n"
         "about A partitioned Bloom filter in C.\n"
         "task membership\n"
         "parameter k int\n"
         "parameter delta float 0.01\n"
         "parameter seed int\n"
         "one_sided\n"
         "query_many\n"
         "merge\n"
         "ready");
    while (fflush(stdout) == 0 && scanf("%15s", request) == 1) {
        uint64_t id = read_number();
        if (id == count) { /* a new instance gets the least free number */
            filters = realloc(filters, ++count * sizeof *filters);
            require(filters != NULL, "out of memory");
            filters[id].bits = NULL;
        }
        require(id < count, "no such instance");
        Filter *f = &filters[id];
        if (!strcmp(request, "new")) create(f);
        else if (!f->bits) require(0, "no such instance");
        else if (!strcmp(request, "update")) update(f);
        else if (!strcmp(request, "query")) printf("answer %s\n", holds(f, read_number()));
        else if (!strcmp(request, "query_many")) query_many(f);
        else if (!strcmp(request, "merge")) merge(f, filters, count);
        else if (!strcmp(request, "dump")) dump(f);
        else if (!strcmp(request, "load")) load(f);
        else if (!strcmp(request, "free")) free(f->bits), f->bits = NULL;
        else require(0, "unknown request");
    }
    return 0;
}
