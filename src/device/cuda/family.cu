/* A launch for each kernel of a family. It is compiled once for each, which the build names in FAMILY and
 * FAMILY_HEADER. */
#include "cuda/points.cuh"
#include "kernels/team.h"

#include FAMILY_HEADER

#define CUDA_MAP(name, Args)                                                                      \
    static __global__ void __launch_bounds__(BLOCK, 1) name##_map(const Args args, Extent extent) \
    {                                                                                             \
        for_each_point(extent, [&](int64_t i, int64_t j) { name(&args, i, j); });                 \
    }                                                                                             \
    static Failure run_##name(Gpu *gpu, Extent extent, const void *args, void *)                  \
    {                                                                                             \
        const unsigned blocks = count_blocks(extent, MOST_MAP_BLOCKS);                            \
        name##_map<<<blocks, BLOCK, 0, gpu->stream>>>(*static_cast<const Args *>(args), extent);  \
        return gpu_check_launch(gpu, #name);                                                      \
    }

#define CUDA_REDUCE(name, Args, Value, prefix)                                                                   \
    REDUCTION_OP(name##_op, Value, prefix);                                                                      \
    static __global__ void __launch_bounds__(BLOCK, 1)                                                           \
        name##_reduce(const Args args, Extent extent, Reduction<Value> reduction)                                \
    {                                                                                                            \
        Value total = prefix##_none();                                                                           \
        for_each_point(extent, [&](int64_t i, int64_t j) { total = prefix##_merge(total, name(&args, i, j)); }); \
        grid_reduce<name##_op>(block_reduce<name##_op>(total), reduction);                                       \
    }                                                                                                            \
    static Failure run_##name(Gpu *gpu, Extent extent, const void *args, void *result)                           \
    {                                                                                                            \
        const unsigned blocks = count_blocks(extent, MOST_REDUCE_BLOCKS);                                        \
        Reduction<Value> reduction;                                                                              \
        GPU_TRY(prepare_reduction(gpu, blocks, result, &reduction));                                             \
        name##_reduce<<<blocks, BLOCK, 0, gpu->stream>>>(*static_cast<const Args *>(args), extent, reduction);   \
        return gpu_check_launch(gpu, #name);                                                                     \
    }

#define CUDA_TEAM(name, Args)                                                             \
    static __global__ void __launch_bounds__(TEAM_SIZE, 1) name##_team(const Args args)   \
    {                                                                                     \
        __shared__ double partial[TEAM_SIZE + 1];                                         \
        name(&args, Team{static_cast<int>(threadIdx.x), TEAM_SIZE, partial, blockIdx.x}); \
    }                                                                                     \
    static Failure run_##name(Gpu *gpu, Extent extent, const void *args, void *)          \
    {                                                                                     \
        name##_team<<<static_cast<unsigned>(extent.ny), TEAM_SIZE, 0, gpu->stream>>>(     \
            *static_cast<const Args *>(args));                                            \
        return gpu_check_launch(gpu, #name);                                              \
    }

KERNELS_OF(FAMILY, CUDA_MAP, CUDA_MAP, CUDA_REDUCE, CUDA_TEAM)

#define LAUNCHER_CASE(name, ...) \
    case KERNEL_##name: return run_##name;

Launcher *SYMBOL_OF(FAMILY, generated_launcher)(KernelId kernel)
{
    switch (kernel) {
        KERNELS_OF(FAMILY, LAUNCHER_CASE, LAUNCHER_CASE, LAUNCHER_CASE, LAUNCHER_CASE)
    default: return nullptr;
    }
}
