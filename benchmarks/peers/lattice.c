/* The lattice at uniform rates: an array of animals, and a linked list of prey on each site. */
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

typedef struct { uint16_t x, y; int is_predator, next, previous; } Animal;
typedef struct { int first_prey, animals; } Site;
typedef struct {
    int width, height, capacity, count, room, predators;
    double birth, death, predation;
    uint64_t s[4];
    Animal *animals;
    Site *sites;
} World;

/* NumPy asks for huge pages, so this does too. */
static void *allocate(size_t bytes) {
    size_t page = 2 << 20;
    void *memory = aligned_alloc(page, bytes = (bytes + page - 1) / page * page);
#ifdef MADV_HUGEPAGE
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return memory;
}

/* xoshiro256+, by Blackman and Vigna */
static inline double uniform(World *w) {
    uint64_t *s = w->s, result = s[0] + s[3], t = s[1] << 17;
    s[2] ^= s[0]; s[3] ^= s[1]; s[1] ^= s[2]; s[0] ^= s[3];
    s[2] ^= t; s[3] = s[3] << 45 | s[3] >> 19;
    return (int64_t)(result >> 11) * 0x1p-53;
}

static inline Site *site_of(World *w, Animal *a) { return &w->sites[a->x * w->height + a->y]; }

static inline void link_prey(World *w, int i) {
    Animal *a = &w->animals[i];
    Site *site = site_of(w, a);
    a->previous = -1;
    a->next = site->first_prey;
    if (a->next >= 0) w->animals[a->next].previous = i;
    site->first_prey = i;
}

static inline void unlink_prey(World *w, int i) {
    Animal *a = &w->animals[i];
    if (a->next >= 0) w->animals[a->next].previous = a->previous;
    if (a->previous >= 0) w->animals[a->previous].next = a->next;
    else site_of(w, a)->first_prey = a->next;
}

static inline void add(World *w, int x, int y, int is_predator) {
    if (w->count == w->room) w->animals = realloc(w->animals, (w->room *= 2) * sizeof(Animal));
    int i = w->count++;
    w->animals[i] = (Animal){x, y, is_predator, -1, -1};
    site_of(w, &w->animals[i])->animals++;
    if (is_predator) w->predators++;
    else link_prey(w, i);
}

static inline void remove_predator(World *w, int i) {
    site_of(w, &w->animals[i])->animals--;
    w->predators--;
    if (i == --w->count) return;
    Animal *moved = &w->animals[i];
    *moved = w->animals[w->count];
    if (moved->is_predator) return;
    if (moved->next >= 0) w->animals[moved->next].previous = i;
    if (moved->previous >= 0) w->animals[moved->previous].next = i;
    else site_of(w, moved)->first_prey = i;
}

static inline void pick(World *w) {
    static const int dx[] = {1, -1, 0, 0}, dy[] = {0, 0, 1, -1};
    int i = uniform(w) * w->count, direction = uniform(w) * 4;
    Animal *a = &w->animals[i];
    int x = a->x + dx[direction], y = a->y + dy[direction];
    x = x < 0 ? w->width - 1 : x == w->width ? 0 : x;
    y = y < 0 ? w->height - 1 : y == w->height ? 0 : y;
    Site *site = &w->sites[x * w->height + y];
    if (site->animals < w->capacity) {
        if (!a->is_predator) unlink_prey(w, i);
        site_of(w, a)->animals--;
        a->x = x, a->y = y;
        site->animals++;
        if (!a->is_predator) link_prey(w, i);
    } else site = site_of(w, a);

    if (a->is_predator) {
        for (int j = site->first_prey; j >= 0; j = w->animals[j].next)
            if (uniform(w) < w->predation) {
                unlink_prey(w, j);
                w->animals[j].is_predator = 1;
                w->predators++;
            }
        if (uniform(w) < w->death) remove_predator(w, i);
    } else if (site->animals < w->capacity && uniform(w) < w->birth) add(w, a->x, a->y, 0);
}

World *create(int width, int height, int capacity, int prey, int predators,
              const double *rates, const uint64_t *seed) {
    World *w = malloc(sizeof(World));
    *w = (World){width, height, capacity, 0, 2 * (prey + predators) + 1, 0,
                 rates[0], rates[1], rates[2], {seed[0], seed[1], seed[2], seed[3]}, NULL, NULL};
    w->animals = allocate(w->room * sizeof(Animal));
    w->sites = allocate((size_t)width * height * sizeof(Site));
    for (int i = 0; i < width * height; i++) w->sites[i] = (Site){-1, 0};
    for (int i = 0; i < prey + predators; i++) {
        int x = uniform(w) * width, y = uniform(w) * height;
        add(w, x, y, i >= prey);
    }
    return w;
}

void step(World *world, int *totals) {
    World w = *world; /* a local copy, which the compiler can keep in registers */
    for (int picks = w.count; picks > 0 && w.count > 0; picks--) pick(&w);
    totals[0] = w.count - w.predators, totals[1] = w.predators;
    *world = w;
}

void destroy(World *w) { free(w->animals), free(w->sites), free(w); }
