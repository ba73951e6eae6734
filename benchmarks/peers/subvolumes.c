/* The next-subvolume method (Elf and Ehrenberg 2004) for the reaction-diffusion template's
 * individuals, on a periodic grid: a binary heap holds the time of each site's next event. */

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { CHANNELS = 7 }; /* five reactions, and the hops of two species */

typedef struct { int count[2], place; } Site;
typedef struct { double time; int site; } Entry;

typedef struct {
    int width, height;
    double alpha, beta, gamma, hop[2], size, per_size, time;
    long total[2];
    uint64_t state[4];
    Site *sites;
    Entry *heap;
} World;

static inline double uniform(World *w) { /* xoshiro256+ */
    uint64_t *s = w->state, word = s[0] + s[3], shifted = s[1] << 17;
    s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return (word >> 11) * 0x1p-53;
}

static inline void running_sums(const World *w, const Site *site, double *sum) {
    double prey = site->count[0], predators = site->count[1], u = prey * w->per_size;
    double meals = u * predators / (1 + w->beta * u);
    sum[0] = w->alpha * prey;
    sum[1] = sum[0] + w->alpha * prey * u;
    sum[2] = sum[1] + w->alpha * meals;
    sum[3] = sum[2] + w->beta * meals;
    sum[4] = sum[3] + w->gamma * predators;
    sum[5] = sum[4] + w->hop[0] * prey;
    sum[6] = sum[5] + w->hop[1] * predators;
}

static inline void put(World *w, int place, Entry entry) {
    w->heap[place] = entry;
    w->sites[entry.site].place = place;
}

/* Draw the time of a site's next event, and move it to its place among the first `size`. */
static void schedule(World *w, int site, int size) {
    double sum[CHANNELS];
    running_sums(w, &w->sites[site], sum);
    double rate = sum[CHANNELS - 1];
    Entry entry = {rate > 0 ? w->time - log(1 - uniform(w)) / rate : INFINITY, site};
    int place = w->sites[site].place;
    for (; place > 0 && w->heap[(place - 1) / 2].time > entry.time; place = (place - 1) / 2)
        put(w, place, w->heap[(place - 1) / 2]);
    for (int child; (child = 2 * place + 1) < size; place = child) {
        child += child + 1 < size && w->heap[child + 1].time < w->heap[child].time;
        if (w->heap[child].time >= entry.time) break;
        put(w, place, w->heap[child]);
    }
    put(w, place, entry);
}

/* `p` is α, β, γ, each species' D / dx², and the system size. `counts` is [species, x, y]. */
World *create(int width, int height, const double *p, const int *counts, const uint64_t *state) {
    int sites = width * height;
    World *w = malloc(sizeof *w);
    *w = (World){width, height, p[0], p[1], p[2], {4 * p[3], 4 * p[4]}, p[5], 1 / p[5], 0, {0, 0},
                 {state[0], state[1], state[2], state[3]},
                 malloc(sites * sizeof(Site)), malloc(sites * sizeof(Entry))};
    for (int i = 0; i < sites; i++) {
        w->sites[i] = (Site){{counts[i], counts[sites + i]}, i};
        w->total[0] += counts[i], w->total[1] += counts[sites + i];
        schedule(w, i, i + 1);
    }
    return w;
}

void destroy(World *w) { free(w->sites), free(w->heap), free(w); }

/* One unit of time. */
void step(World *w, long *totals) {
    static const int species[CHANNELS] = {0, 0, 0, 1, 1, 0, 1};
    static const int change[CHANNELS] = {1, -1, -1, 1, -1, -1, -1};
    int sites = w->width * w->height;
    double end = w->time + 1, sum[CHANNELS];
    while (w->heap[0].time < end) {
        int here = w->heap[0].site, channel = 0;
        w->time = w->heap[0].time;
        running_sums(w, &w->sites[here], sum);
        double mark = uniform(w) * sum[CHANNELS - 1];
        for (int c = 0; c < CHANNELS - 1; c++) channel += mark >= sum[c];
        w->sites[here].count[species[channel]] += change[channel];
        schedule(w, here, sites);
        if (channel < 5) {
            w->total[species[channel]] += change[channel];
            continue;
        }
        static const int dx[4] = {1, -1, 0, 0}, dy[4] = {0, 0, 1, -1};
        int way = 4 * uniform(w), x = here / w->height + dx[way], y = here % w->height + dy[way];
        x = x < 0 ? w->width - 1 : x == w->width ? 0 : x;
        y = y < 0 ? w->height - 1 : y == w->height ? 0 : y;
        w->sites[x * w->height + y].count[species[channel]]++;
        schedule(w, x * w->height + y, sites);
    }
    w->time = end;
    totals[0] = w->total[0], totals[1] = w->total[1];
}
