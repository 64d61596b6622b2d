/* The shallow-water step on the GPU. A block takes one tile, with a thread for each of its cells and for
 * the ring around them. Every thread predicts its cell, then computes the one face ahead of it on each
 * axis and hands the flux to its neighbour through shared memory.
 *
 * Each tile notes whether it has a live cell, and the next step skips tiles with none in or beside them.
 */
#include "cuda/reduce.cuh"
#include "kernels/flood.h"

constexpr int WIDTH = WARP, HEIGHT = 16, THREADS = WIDTH * HEIGHT; /* with the ring */
constexpr int TILE_X = WIDTH - 2, TILE_Y = HEIGHT - 2;

static_assert(TILE_X >= SW_ACTIVITY_GRAIN, "a tile needs a word of activity");

REDUCTION_OP(Extremes, SwExtremes, sw_extremes);

/* Arrays of single values, so that a warp touches every bank once. */
struct Shared {
    real point[4][HEIGHT + 2][WIDTH + 2]; /* h, u, v, z, with one more ring */
    real mail[6][THREADS];                /* a thread's edge, then the flux that came of it */
    SwPlan plan;
};

/* Where a thread stands. */
struct Seat {
    int x, y;
    int64_t cell;
    SwMark mark;
    bool updates; /* its cell is inside, and in the tile proper */
};

KERNEL_FN SwPoint point_get(const Shared &shared, int x, int y)
{
    return {shared.point[0][y + 1][x + 1], shared.point[1][y + 1][x + 1], shared.point[2][y + 1][x + 1],
            shared.point[3][y + 1][x + 1]};
}

/* Brings one cell into shared memory. Those beyond the halo are dry, and nothing depends on them. */
KERNEL_FN SwCell load_cell(const SwFields &f, Shared &shared, int64_t corner_i, int64_t corner_j, int x, int y)
{
    const int64_t i = corner_i + x, j = corner_j + y, cell = layout_cell(&f.layout, i, j);
    const bool exists = i <= f.layout.nx && j < f.layout.ny + HALO;
    const SwCell state = exists ? sw_load(sw_state(&f, shared.plan.odd), cell) : SwCell{0, 0, 0};
    const SwPoint point = sw_point(state, exists ? f.bed[cell] : 0);
    shared.point[0][y + 1][x + 1] = point.h;
    shared.point[1][y + 1][x + 1] = point.u;
    shared.point[2][y + 1][x + 1] = point.v;
    shared.point[3][y + 1][x + 1] = point.z;
    return state;
}

/* The first three warps fetch the outer ring: its south side, its north side, and the other two. */
KERNEL_FN void load_outer_ring(const SwFields &f, Shared &shared, int64_t corner_i, int64_t corner_j, int x, int y)
{
    static_assert(2 * HEIGHT == WIDTH, "one warp loads the west and east sides");
    if (y > 2)
        return;
    const int ring_x = y < 2 ? x : x < HEIGHT ? -1 : WIDTH;
    const int ring_y = y == 0 ? -1 : y == 1 ? HEIGHT : x % HEIGHT;
    load_cell(f, shared, corner_i, corner_j, ring_x, ring_y);
}

KERNEL_FN SwPrediction predict(const SwFields &f, const Shared &shared, const Seat &seat)
{
    const int x = seat.x, y = seat.y;
    const SwPoint centre = point_get(shared, x, y);
    if (sw_is_dry(centre.h))
        return sw_dry_prediction();
    const SwStencil stencil = {centre, point_get(shared, x - 1, y), point_get(shared, x + 1, y),
                               point_get(shared, x, y - 1), point_get(shared, x, y + 1)};
    return sw_predict_cell(&f, &shared.plan, seat.cell, seat.mark, stencil);
}

KERNEL_FN void post_edge(Shared &shared, int thread, SwEdge edge)
{
    const real values[] = {edge.h, edge.u, edge.v, edge.dz, edge.loss, edge.cap};
#pragma unroll
    for (int k = 0; k < 6; k++)
        shared.mail[k][thread] = values[k];
}

KERNEL_FN SwEdge posted_edge(const Shared &shared, int thread)
{
    const auto &mail = shared.mail;
    return {mail[0][thread], mail[1][thread], mail[2][thread], mail[3][thread], mail[4][thread], mail[5][thread]};
}

KERNEL_FN void post_flux(Shared &shared, int thread, SwFlux flux)
{
    shared.mail[0][thread] = flux.mass;
    shared.mail[1][thread] = flux.right;
    shared.mail[2][thread] = flux.shear;
}

KERNEL_FN SwFlux posted_flux(const Shared &shared, int thread)
{
    return {shared.mail[0][thread], 0, shared.mail[1][thread], shared.mail[2][thread]};
}

/* The flux through a side of a cell that has a boundary there, or else `flux`. */
KERNEL_FN SwFlux mended(const SwFields &f, const Shared &shared, const Seat &seat, Side side, SwEdge edge, SwFlux flux)
{
    if (seat.updates && (seat.mark & SW_EDGE) && sw_is_barred(&f, seat.cell, side))
        return sw_barred_flux(&f, shared.plan.scales.gravity, seat.cell, side, edge);
    return flux;
}

/* What the thread's cell loses along one axis. Only the thread behind it reads and rewrites its mail. */
template <Side BACK> KERNEL_FN SwOutflow exchange(const SwFields &f, Shared &shared, const Seat &seat, SwAxis axis)
{
    constexpr int dx = BACK == SIDE_WEST, dy = BACK == SIDE_SOUTH;
    const int thread = threadIdx.x, next = thread + dx + dy * WIDTH;
    post_edge(shared, thread, axis.back);
    __syncthreads();
    SwFlux ahead = {0, 0, 0, 0};
    if (seat.x >= dy && seat.x <= TILE_X && seat.y >= dx && seat.y <= TILE_Y) {
        const real rise = point_get(shared, seat.x + dx, seat.y + dy).z - point_get(shared, seat.x, seat.y).z;
        ahead = sw_flux(shared.plan.scales.gravity, axis.ahead, posted_edge(shared, next), rise, f.terms);
        post_flux(shared, next, ahead);
    }
    ahead = mended(f, shared, seat, side_opposite(BACK), axis.ahead, ahead);
    __syncthreads();
    return sw_outflow(mended(f, shared, seat, BACK, axis.back, posted_flux(shared, thread)), ahead, axis.push);
}

/* Steps a tile, and says whether the thread's cell is live. */
KERNEL_FN bool step_tile(const SwFields &f, Shared &shared, unsigned tiles_x, SwExtremes *extremes)
{
    const int x = threadIdx.x % WIDTH, y = threadIdx.x / WIDTH;
    const int64_t corner_i = int64_t{blockIdx.x % tiles_x} * TILE_X - 1;
    const int64_t corner_j = int64_t{blockIdx.x / tiles_x} * TILE_Y - 1;
    const int64_t cell = layout_cell(&f.layout, corner_i + x, corner_j + y);
    const SwMark mark = corner_i + x < f.layout.nx && corner_j + y <= f.layout.ny ? f.marks[cell] : SwMark{SW_OUTSIDE};
    const bool in_tile = x > 0 && x <= TILE_X && y > 0 && y <= TILE_Y && corner_j + y < f.layout.ny;
    const Seat seat = {x, y, cell, mark, in_tile && !(mark & SW_OUTSIDE)};
    const SwCell old = load_cell(f, shared, corner_i, corner_j, x, y);
    load_outer_ring(f, shared, corner_i, corner_j, x, y);
    __syncthreads();

    const SwPrediction own = predict(f, shared, seat);
    const SwOutflow along_x = exchange<SIDE_WEST>(f, shared, seat, own.x);
    const SwOutflow along_y = exchange<SIDE_SOUTH>(f, shared, seat, own.y);
    if (!seat.updates)
        return false;
    const SwCell now = sw_update(&f, &shared.plan, cell, mark, old, along_x, along_y);
    sw_store(sw_state(&f, !shared.plan.odd), cell, now);
    *extremes = sw_record(&f, &shared.plan, cell, now);
    return sw_is_live(old.h, now.h, mark);
}

KERNEL_FN bool is_awake(const SwFields &f, const SwPlan &plan, unsigned tiles_x)
{
    const uint32_t *idle = sw_activity(&f, plan.odd);
    const unsigned tile = blockIdx.x, column = tile % tiles_x;
    return sw_rain(&plan) > 0 || !idle[tile] || (column > 0 && !idle[tile - 1]) ||
           (column + 1 < tiles_x && !idle[tile + 1]) || (tile >= tiles_x ? !idle[tile - tiles_x] : f.joins_south) ||
           (gridDim.x - tile > tiles_x ? !idle[tile + tiles_x] : f.joins_north);
}

static __global__ void __launch_bounds__(THREADS, 1)
    sw_step_tiles(const SwFields f, unsigned tiles_x, Reduction<SwExtremes> reduction)
{
    __shared__ Shared shared;
    if (threadIdx.x == 0)
        shared.plan = *f.plan;
    const bool awake = __syncthreads_or(threadIdx.x == 0 && is_awake(f, shared.plan, tiles_x));
    if (shared.plan.scales.dt == 0)
        return;
    SwExtremes extremes = sw_extremes_none();
    bool live = false;
    if (awake) {
        live = __syncthreads_or(step_tile(f, shared, tiles_x, &extremes));
        extremes = block_reduce<Extremes>(extremes);
    }
    if (threadIdx.x == 0)
        sw_activity(&f, !shared.plan.odd)[blockIdx.x] = !live;
    grid_reduce<Extremes>(extremes, reduction);
}

Failure BY_PRECISION(sw_launch_tiles, single_sw_launch_tiles)(Gpu *gpu, Extent extent, const void *args, void *result)
{
    const int64_t tiles_x = (extent.nx + TILE_X - 1) / TILE_X, tiles = tiles_x * ((extent.ny + TILE_Y - 1) / TILE_Y);
    if (tiles > INT32_MAX)
        return "the grid has more tiles than one launch can take";
    Reduction<SwExtremes> reduction;
    GPU_TRY(prepare_reduction(gpu, static_cast<size_t>(tiles), result, &reduction));
    sw_step_tiles<<<static_cast<unsigned>(tiles), THREADS, 0, gpu->stream>>>(*static_cast<const SwFields *>(args),
                                                                             static_cast<unsigned>(tiles_x), reduction);
    return gpu_check_launch(gpu, "sw_step_tiles");
}
