#include "linear/multigrid.h"

enum { MOST_LEVELS = 64 }; /* each halves a side of at most 2^30 cells */

struct Multigrid {
    Device *device;
    Matrix matrix;
    CondenseArgs condensed; /* its five-point stand-in, if it has nine */
    Tridiagonal lines;
    const double *one; /* on the device */
    int count;         /* of levels that have a coarser one */
    LevelArgs levels[MOST_LEVELS];
    MultigridTail tail; /* takes the last of them, on a GPU */
};

/* Point smoothing leaves errors smooth only along strong couplings, so only those axes are merged. */
static Status choose_merges(Device *device, FaceSums *on_device, LevelArgs *level)
{
    const Layout *layout = &level->fine.a.layout;
    const double nx = (double)layout->nx, ny = (double)layout->ny;
    FaceSums sums;
    launch_conductances_weigh(device, stored_extent(&level->fine.a), &level->fine, on_device);
    TRY(device_download(device, &sums, on_device, sizeof sums));
    const double x = nx > 1 ? sums.x / ((nx - 1) * ny) : 0, y = ny > 1 ? sums.y / (nx * (ny - 1)) : 0;
    level->merge_x = nx > 1 && !(x < y / 2);
    level->merge_y = ny > 1 && !(y < x / 2);
    return RHEI_OK;
}

static void condense(const Multigrid *multigrid)
{
    const CondenseArgs *args = &multigrid->condensed;
    const Layout *layout = &args->to.a.layout;
    if (!args->to.a.west)
        return;
    launch_wide_condense(multigrid->device, extent_of(layout), args);
    launch_conductances_sum_diagonal(multigrid->device, extent_of(layout), &args->to);
}

static void coarsen(Device *device, const LevelArgs *level)
{
    const Layout *layout = &level->coarse.a.layout;
    const Stage stages[] = {stage_mg_coarsen(layout->nx, level),
                            stage_conductances_sum_diagonal(layout->nx, &level->coarse)};
    device_launch_chain(device, stages, COUNT_OF(stages), stored_extent(&level->coarse.a).ny);
}

static MatrixShape plain_shape(const Conductances *like, bool unsymmetric)
{
    return (MatrixShape){.unsymmetric = unsymmetric,
                         .wrap = like->a.wrap,
                         .anchored = like->anchor_x,
                         .leaky = like->leak,
                         .folds = like->a.folded > 0,
                         .is_even = like->a.is_even};
}

static void add_level(Device *device, LevelArgs *level)
{
    const Layout *fine = &level->fine.a.layout;
    const Layout layout =
        layout_make((fine->nx + level->merge_x) >> level->merge_x, (fine->ny + level->merge_y) >> level->merge_y);
    level->coarse =
        conductances_create(device, layout, plain_shape(&level->fine, !stencil_shares_faces(&level->fine.a)));
    level->coarse_x = vector_create(device, &layout);
    level->coarse_b = vector_create(device, &layout);
    coarsen(device, level);
}

static double coarser_last(int merge, int64_t count, double last)
{
    return !merge ? last : count % 2 ? last / 2 : (1 + last) / 2;
}

/* A held point lies a whole cell from its neighbour, but only about half a coarse cell from the centre of that. */
static double anchor_factor(int merge, int *merges)
{
    const double before = *merges ? ldexp(0.5, *merges) + 0.25 : 1;
    *merges += merge;
    return merge ? before / (ldexp(0.5, *merges) + 0.25) : 1;
}

/* A line by itself may be singular, and the ends of a wrapped one need their halo filled. */
static MultigridTail find_tail(const Multigrid *multigrid)
{
    const Matrix *matrix = &multigrid->matrix;
    if (device_info(multigrid->device)->is_host || stencil_wraps(&multigrid->levels[0].fine.a) ||
        (matrix->stretched && matrix->singular))
        return (MultigridTail){0};
    int first = 1;
    while (first <= multigrid->count && !fits_tail(&multigrid->levels[first].fine.a.layout))
        first++;
    const int count = multigrid->count + 1 - first;
    return (MultigridTail){device_clone(multigrid->device, multigrid->levels + first, (size_t)count, sizeof(LevelArgs)),
                           count, multigrid->lines};
}

Status multigrid_create(Context *ctx, Device *device, const Matrix *matrix, Multigrid **created)
{
    Multigrid *multigrid = *created = context_alloc(ctx, 1, sizeof *multigrid);
    FaceSums *sums = device_alloc(device, 1, sizeof *sums);
    NEED(multigrid && sums);
    multigrid->device = device;
    multigrid->matrix = *matrix;
    multigrid->one = device_clone(device, &(double){1}, 1, sizeof(double));
    if (matrix->stretched)
        multigrid->lines = lines_create(device, &matrix->parts.a.layout);
    LevelArgs *level = multigrid->levels;
    *level = (LevelArgs){.fine = matrix->parts, .last_width = 1, .last_height = 1};
    if (matrix->parts.a.corners) {
        MatrixShape shape = plain_shape(&matrix->parts, matrix->unsymmetric);
        shape.wrap.y = matrix->tied;
        level->fine = conductances_create(device, matrix->parts.a.layout, shape);
        multigrid->condensed = (CondenseArgs){matrix->parts, level->fine, matrix->tied};
        condense(multigrid);
    }
    int merges_x = 0, merges_y = 0;
    for (; level->fine.a.layout.nx * level->fine.a.layout.ny > 1; level++) {
        TRY(choose_merges(device, sums, level));
        level->anchor_x = anchor_factor(level->merge_x, &merges_x);
        level->anchor_y = anchor_factor(level->merge_y, &merges_y);
        add_level(device, level);
        level[1] =
            (LevelArgs){.fine = level->coarse,
                        .x = level->coarse_x,
                        .b = level->coarse_b,
                        .last_width = coarser_last(level->merge_x, level->fine.a.layout.nx, level->last_width),
                        .last_height = coarser_last(level->merge_y, level->fine.a.layout.ny, level->last_height)};
        multigrid->count++;
    }
    multigrid->tail = find_tail(multigrid);
    return device_status(device);
}

static void refresh(const Job *job)
{
    const Multigrid *multigrid = job->self;
    condense(multigrid);
    for (int k = 0; k < multigrid->count; k++)
        coarsen(multigrid->device, &multigrid->levels[k]);
}

void multigrid_refresh(const Multigrid *multigrid) { device_repeat(multigrid->device, refresh, (Job){multigrid}); }

static LevelArgs coloured(const LevelArgs *level, Colouring colour)
{
    LevelArgs args = *level;
    args.colour = colour;
    return args;
}

static StencilArgs system_of(const Multigrid *multigrid, const LevelArgs *level)
{
    return (StencilArgs){.a = level->fine.a, .x = level->x, .b = level->b, .relaxation = multigrid->one};
}

/* Two red-black sweeps from `first` on, one colour at a time, since a chain cannot look across the grid. */
static void smooth_wrapped(Device *device, const LevelArgs *level, Colouring first)
{
    const Layout *layout = &level->fine.a.layout;
    for (int turn = 0; turn < 4; turn++) {
        const LevelArgs args = coloured(level, (Colouring)((turn + (int)first) & 1));
        vector_wrap(device, &level->fine.a, level->x, false);
        launch_mg_smooth(device, (Extent){colour_points(layout), layout->ny}, &args);
    }
    vector_wrap(device, &level->fine.a, level->x, true);
}

static bool is_chained(const Multigrid *multigrid, const LevelArgs *level)
{
    return !multigrid->matrix.stretched && !stencil_wraps(&level->fine.a);
}

static void smooth_unchained(const Multigrid *multigrid, const LevelArgs *level, bool backward)
{
    const StencilArgs system = system_of(multigrid, level);
    if (multigrid->matrix.stretched)
        lines_relax(multigrid->device, multigrid->lines, &system, multigrid->matrix.singular, backward);
    else
        smooth_wrapped(multigrid->device, level, backward ? BLACK : RED);
}

/* Smooths from 0, and hands the residual down. */
static void descend(const Multigrid *multigrid, const LevelArgs *level)
{
    const Layout *layout = &level->fine.a.layout;
    const int64_t half = colour_points(layout), coarse = level->coarse.a.layout.nx;
    const StencilArgs system = system_of(multigrid, level);
    if (!is_chained(multigrid, level)) {
        vector_clear(multigrid->device, layout, level->x);
        smooth_unchained(multigrid, level, false);
        vector_wrap(multigrid->device, &level->fine.a, level->x, false);
        launch_mg_restrict(multigrid->device, (Extent){coarse, layout->ny}, level);
        return;
    }
    const LevelArgs red = coloured(level, RED), black = coloured(level, BLACK);
    const Stage stages[] = {stage_stencil_scale(layout->nx, &system), stage_mg_smooth(half, &black),
                            stage_mg_smooth(half, &red), stage_mg_smooth(half, &black),
                            level->merge_x && level->merge_y ? stage_mg_restrict_red(coarse, level)
                                                             : stage_mg_restrict(coarse, level)};
    device_launch_chain(multigrid->device, stages, COUNT_OF(stages), layout->ny);
}

/* Adds the coarse correction, and smooths in the reverse order, which keeps the cycle symmetric. */
static void ascend(const Multigrid *multigrid, const LevelArgs *level, const Stage *after)
{
    const Layout *layout = &level->fine.a.layout;
    const int64_t half = colour_points(layout);
    if (!is_chained(multigrid, level)) {
        launch_mg_prolong(multigrid->device, extent_of(layout), level);
        smooth_unchained(multigrid, level, true);
        if (after)
            device_launch_chain(multigrid->device, after, 1, layout->ny);
        return;
    }
    const LevelArgs red = coloured(level, RED), black = coloured(level, BLACK);
    const Stage stages[] = {stage_mg_prolong_red(half, level), stage_mg_smooth(half, &black),
                            stage_mg_smooth(half, &red),       stage_mg_smooth(half, &black),
                            stage_mg_smooth(half, &red),       after ? *after : (Stage){0}};
    device_launch_chain(multigrid->device, stages, COUNT_OF(stages) - !after, layout->ny);
}

void multigrid_cycle(const Multigrid *multigrid, const double *b, double *x, const Stage *after)
{
    LevelArgs finest = multigrid->levels[0];
    finest.b = b;
    finest.x = x;
    const int count = multigrid->count - (multigrid->tail.count ? multigrid->tail.count - 1 : 0);
    for (int k = 0; k < count; k++)
        descend(multigrid, k ? &multigrid->levels[k] : &finest);
    const StencilArgs single_cell = system_of(multigrid, count ? &multigrid->levels[count] : &finest);
    if (multigrid->tail.count)
        launch_mg_tail(multigrid->device, &multigrid->tail);
    else
        launch_stencil_scale(multigrid->device, (Extent){1, 1}, &single_cell);
    for (int k = count - 1; k >= 0; k--)
        ascend(multigrid, k ? &multigrid->levels[k] : &finest, k ? NULL : after);
    if (count == 0 && after)
        device_launch_chain(multigrid->device, after, 1, 1);
}
