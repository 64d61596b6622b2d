/* How a launch covers the points of an extent. */
#ifndef RHEI_CUDA_POINTS_CUH
#define RHEI_CUDA_POINTS_CUH

#include "cuda/reduce.cuh"

#include <algorithm>

constexpr int BLOCK = 256;
[[maybe_unused]] constexpr int64_t MOST_MAP_BLOCKS = 1 << 20, MOST_REDUCE_BLOCKS = 1024;

[[maybe_unused]] static unsigned count_blocks(Extent extent, int64_t most)
{
    return static_cast<unsigned>(std::min((extent.nx * extent.ny + BLOCK - 1) / BLOCK, most));
}

/* Neighbouring threads take neighbouring points, whatever the shape of the extent. */
template <typename Visit> KERNEL_FN void for_each_point(Extent extent, Visit visit)
{
    const int64_t count = extent.nx * extent.ny, threads = int64_t{gridDim.x} * BLOCK;
    for (int64_t k = int64_t{blockIdx.x} * BLOCK + threadIdx.x; k < count; k += threads)
        visit(k % extent.nx, k / extent.nx);
}

#endif
