#include "linear/aggregates.h"

enum { MOST_LEVELS = 32 };

struct Aggregates {
    Device *device;
    Tridiagonal lines;
    const double *one; /* on the device */
    int count;         /* of levels that have a coarser one */
    AggregateArgs levels[MOST_LEVELS];
    AggregateTail tail; /* takes the last of them, on a GPU */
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
    int first = 1;
    while (first <= all->count && (device_info(device)->is_host || !fits_tail(&all->levels[first].fine.a.layout)))
        first++;
    const int count = all->count + 1 - first;
    all->tail = (AggregateTail){device_clone(device, all->levels + first, (size_t)count, sizeof *all->levels), count,
                                all->lines};
    return device_status(device);
}

static void refresh(const Job *job)
{
    const Aggregates *all = job->self;
    for (int k = 0; k < all->count; k++) {
        AggregateArgs level = all->levels[k];
        level.scale = job->number;
        launch_aggregate_coarsen(all->device, extent_of(&level.coarse.a.layout), &level);
    }
}

void aggregates_refresh(const Aggregates *aggregates, double scale)
{
    device_repeat(aggregates->device, refresh, (Job){aggregates, .number = scale});
}

static void smooth(const Aggregates *all, const AggregateArgs *level, bool backward)
{
    const StencilArgs system = {.a = level->fine.a, .x = level->x, .b = level->b, .relaxation = all->one};
    lines_solve(all->device, all->lines, &system, backward);
}

static AggregateArgs finest_of(const Job *job)
{
    AggregateArgs finest = ((const Aggregates *)job->self)->levels[0];
    finest.b = job->in;
    finest.x = job->out;
    return finest;
}

static void cycle(const Job *job)
{
    const Aggregates *all = job->self;
    const AggregateArgs finest = finest_of(job);
    const int last = all->count - all->tail.count;
    for (int k = 0; k <= last; k++) {
        const AggregateArgs *level = k ? &all->levels[k] : &finest;
        smooth(all, level, false);
        if (k < all->count)
            launch_aggregate_restrict(all->device, extent_of(&level->coarse.a.layout), level);
    }
    if (all->tail.count > 0)
        launch_aggregate_tail(all->device, &all->tail);
    for (int k = last; k >= 0; k--) {
        const AggregateArgs *level = k ? &all->levels[k] : &finest;
        if (k < all->count)
            launch_aggregate_prolong(all->device, (Extent){level->coarse.a.layout.nx, level->fine.a.layout.ny}, level);
        smooth(all, level, true);
    }
}

void aggregates_cycle(const Aggregates *aggregates, const double *b, double *x)
{
    device_repeat(aggregates->device, cycle, (Job){aggregates, b, x});
}

static void sweep(const Job *job)
{
    const AggregateArgs finest = finest_of(job);
    for (int pass = 0; pass < (int)job->number; pass++)
        smooth(job->self, &finest, false);
}

void aggregates_sweep(const Aggregates *aggregates, const double *b, double *x, int passes)
{
    device_repeat(aggregates->device, sweep, (Job){aggregates, b, x, passes});
}
