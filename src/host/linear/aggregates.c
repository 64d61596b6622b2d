#include "linear/aggregates.h"

enum { MOST_LEVELS = 32 };

struct Aggregates {
    Device *device;
    Tridiagonal lines;
    const double *one; /* on the device */
    int count;         /* of levels that have a coarser one */
    AggregateArgs levels[MOST_LEVELS];
};

/* The coarsest is a single line, which one pass solves. */
Status aggregates_create(Context *ctx, Device *device, const Conductances *matrix, Aggregates **created)
{
    Aggregates *all = *created = context_alloc(ctx, 1, sizeof *all);
    NEED(all);
    *all = (Aggregates){device, lines_create(device, &matrix->a.layout),
                        device_clone(device, &(double){1}, 1, sizeof(double))};
    all->levels[0].fine = *matrix;
    for (AggregateArgs *level = all->levels; level->fine.a.layout.nx > 1 && level->fine.a.layout.ny > 1; level++) {
        const Layout layout = layout_make((level->fine.a.layout.nx + 1) / 2, (level->fine.a.layout.ny + 1) / 2);
        level->coarse = conductances_create(device, layout, (MatrixShape){.unsymmetric = true, .leaky = true});
        level->coarse_x = vector_create(device, &layout);
        level->coarse_b = vector_create(device, &layout);
        level[1] = (AggregateArgs){.fine = level->coarse, .x = level->coarse_x, .b = level->coarse_b};
        all->count++;
    }
    return device_status(device);
}

void aggregates_refresh(Aggregates *aggregates, double scale)
{
    for (AggregateArgs *level = aggregates->levels; level < aggregates->levels + aggregates->count; level++) {
        level->scale = scale;
        launch_aggregate_coarsen(aggregates->device, extent_of(&level->coarse.a.layout), level);
    }
}

static void smooth(const Aggregates *all, const AggregateArgs *level, bool backward)
{
    const StencilArgs system = {.a = level->fine.a, .x = level->x, .b = level->b, .relaxation = all->one};
    lines_solve(all->device, all->lines, &system, backward);
}

void aggregates_cycle(const Aggregates *aggregates, const double *b, double *x)
{
    AggregateArgs finest = aggregates->levels[0];
    finest.b = b;
    finest.x = x;
    for (int k = 0; k <= aggregates->count; k++) {
        const AggregateArgs *level = k ? &aggregates->levels[k] : &finest;
        smooth(aggregates, level, false);
        if (k < aggregates->count)
            launch_aggregate_restrict(aggregates->device, extent_of(&level->coarse.a.layout), level);
    }
    for (int k = aggregates->count; k >= 0; k--) {
        const AggregateArgs *level = k ? &aggregates->levels[k] : &finest;
        if (k < aggregates->count)
            launch_aggregate_prolong(aggregates->device, (Extent){level->coarse.a.layout.nx, level->fine.a.layout.ny},
                                     level);
        smooth(aggregates, level, true);
    }
}

void aggregates_sweep(const Aggregates *aggregates, const double *b, double *x, int passes)
{
    AggregateArgs finest = {.fine = aggregates->levels[0].fine, .b = b};
    finest.x = x;
    for (int pass = 0; pass < passes; pass++)
        smooth(aggregates, &finest, false);
}
