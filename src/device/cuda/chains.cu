/* The chains of the Krylov solvers, each in one pass over memory: updates of vectors, or a product with the matrix, and
 * the dot product that follows. */
#include "cuda/points.cuh"
#include "kernels/linear/stencil.h"
#include "kernels/linear/vector.h"

REDUCTION_OP(PlainSum, double, plain_sum);

constexpr int MOST_UPDATES = 2;

struct Updates {
    VectorArgs of[MOST_UPDATES];
    bool blends[MOST_UPDATES];
    int count;
};

/* With `reduction`, it also sums the squares of the last vector. */
static __global__ void __launch_bounds__(BLOCK, 1) vector_updates(const Updates updates, Reduction<double> reduction)
{
    const Layout &layout = updates.of[0].layout;
    double factors[MOST_UPDATES], squares = 0;
    FOR_UNROLLED (k, MOST_UPDATES)
        factors[k] = k < updates.count ? *updates.of[k].factor : 0;
    for_each_point({layout.nx, layout.ny}, [&](int64_t i, int64_t j) {
        const int64_t cell = layout_cell(&layout, i, j);
        double value = 0;
        FOR_UNROLLED (k, MOST_UPDATES) {
            if (k >= updates.count)
                break;
            const double x = updates.of[k].x[cell], y = updates.of[k].y[cell];
            updates.of[k].y[cell] = value = updates.blends[k] ? x + factors[k] * y : y + factors[k] * x;
        }
        squares += value * value;
    });
    if (reduction.result)
        grid_reduce<PlainSum>(block_reduce<PlainSum>(squares), reduction);
}

/* out = A x or b - A x, and its dot product with `other`. */
static __global__ void __launch_bounds__(BLOCK, 1)
    stencil_dot(const StencilArgs system, bool is_residual, const double *other, Reduction<double> reduction)
{
    const Layout &layout = system.a.layout;
    double sum = 0;
    for_each_point({layout.nx, layout.ny}, [&](int64_t i, int64_t j) {
        const int64_t cell = layout_cell(&layout, i, j);
        const double product = stencil_product(&system.a, system.x, i, j);
        const double value = system.out[cell] = is_residual ? system.b[cell] - product : product;
        sum += value * (other == system.out ? value : other[cell]);
    });
    grid_reduce<PlainSum>(block_reduce<PlainSum>(sum), reduction);
}

static const VectorArgs &vectors_of(const Stage &stage) { return *static_cast<const VectorArgs *>(stage.args); }

static bool is_update(const Stage &stage)
{
    return stage.kernel == KERNEL_vector_add || stage.kernel == KERNEL_vector_blend;
}

/* Whether a stage is a dot product whose second factor is `vector`. */
static bool takes_dot(const Stage *stage, const Stage *end, const double *vector)
{
    return stage < end && stage->kernel == KERNEL_vector_dot && vectors_of(*stage).y == vector;
}

/* These two move `stage` past what they have launched. */
static Failure launch_updates(Gpu *gpu, const Stage *&stage, const Stage *end)
{
    Updates updates = {};
    for (; stage < end && is_update(*stage) && updates.count < MOST_UPDATES; stage++) {
        updates.blends[updates.count] = stage->kernel == KERNEL_vector_blend;
        updates.of[updates.count++] = vectors_of(*stage);
    }
    const VectorArgs &last = updates.of[updates.count - 1];
    const unsigned blocks = count_blocks({last.layout.nx, last.layout.ny}, MOST_REDUCE_BLOCKS);
    Reduction<double> reduction = {};
    if (takes_dot(stage, end, last.y) && vectors_of(*stage).x == last.y)
        GPU_TRY(prepare_reduction(gpu, blocks, (stage++)->result, &reduction));
    vector_updates<<<blocks, BLOCK, 0, gpu->stream>>>(updates, reduction);
    return gpu_check_launch(gpu, "vector_updates");
}

static Failure launch_product(Gpu *gpu, const Stage *&stage)
{
    const StencilArgs &system = *static_cast<const StencilArgs *>(stage->args);
    const unsigned blocks = count_blocks({system.a.layout.nx, system.a.layout.ny}, MOST_REDUCE_BLOCKS);
    Reduction<double> reduction;
    GPU_TRY(prepare_reduction(gpu, blocks, stage[1].result, &reduction));
    stencil_dot<<<blocks, BLOCK, 0, gpu->stream>>>(system, stage->kernel == KERNEL_stencil_residual,
                                                   vectors_of(stage[1]).x, reduction);
    stage += 2;
    return gpu_check_launch(gpu, "stencil_dot");
}

Failure gpu_launch_chain(void *self, const Stage *stage, int count, int64_t ny)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    for (const Stage *end = stage + count; stage < end;) {
        const bool is_product = stage->kernel == KERNEL_stencil_apply || stage->kernel == KERNEL_stencil_residual;
        if (is_update(*stage)) {
            GPU_TRY(launch_updates(gpu, stage, end));
        } else if (is_product && takes_dot(stage + 1, end, static_cast<const StencilArgs *>(stage->args)->out)) {
            GPU_TRY(launch_product(gpu, stage));
        } else {
            GPU_TRY(stage->nx > 0 && ny > 0
                        ? gpu_launch(gpu, stage->kernel, {stage->nx, ny}, stage->args, stage->result)
                        : nullptr);
            stage++;
        }
    }
    return nullptr;
}
