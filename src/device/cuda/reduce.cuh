/* Reductions in one launch and in a fixed order. `Op` has the static functions none() and merge(a, b). */
#ifndef RHEI_CUDA_REDUCE_CUH
#define RHEI_CUDA_REDUCE_CUH

#include "cuda/gpu.cuh"
#include "kernels/real.h"

constexpr int WARP = 32;

#define REDUCTION_OP(Name, Type, prefix)                                                 \
    struct Name {                                                                        \
        using Value = Type;                                                              \
        static __device__ Value none() { return prefix##_none(); }                       \
        static __device__ Value merge(Value a, Value b) { return prefix##_merge(a, b); } \
    }

template <typename Value> struct Reduction {
    Value *partials;
    unsigned *blocks_done; /* 0 between launches */
    Value *result;
};

template <typename Value>
static Failure prepare_reduction(Gpu *gpu, size_t blocks, void *result, Reduction<Value> *reduction)
{
    GPU_TRY(gpu_reserve_partials(gpu, blocks * sizeof(Value)));
    *reduction = {static_cast<Value *>(gpu->partials), gpu->blocks_done, static_cast<Value *>(result)};
    return nullptr;
}

/* Builds a struct from its 8-byte words. */
template <typename Value, typename Source> KERNEL_FN Value from_words(Source word_at)
{
    static_assert(sizeof(Value) % sizeof(long long) == 0, "a reduced value is made of 8-byte words");
    long long words[sizeof(Value) / sizeof(long long)];
#pragma unroll
    for (size_t k = 0; k < sizeof(Value) / sizeof(long long); k++)
        words[k] = word_at(k);
    Value value;
    memcpy(&value, words, sizeof value);
    return value;
}

template <typename Op> KERNEL_FN typename Op::Value warp_reduce(typename Op::Value value)
{
    using Value = typename Op::Value;
#pragma unroll
    for (int distance = WARP / 2; distance > 0; distance /= 2) {
        long long words[sizeof(Value) / sizeof(long long)];
        memcpy(words, &value, sizeof value);
        value =
            Op::merge(value, from_words<Value>([&](size_t k) { return __shfl_down_sync(~0u, words[k], distance); }));
    }
    return value;
}

/* Blocks are one-dimensional, of whole warps. Thread 0 gets the result. */
template <typename Op> KERNEL_FN typename Op::Value block_reduce(typename Op::Value value)
{
    __shared__ typename Op::Value of_warp[WARP];
    value = warp_reduce<Op>(value);
    if (threadIdx.x % WARP == 0)
        of_warp[threadIdx.x / WARP] = value;
    __syncthreads();
    if (threadIdx.x < WARP)
        value = warp_reduce<Op>(threadIdx.x < blockDim.x / WARP ? of_warp[threadIdx.x] : Op::none());
    return value;
}

/* Every block hands in the value of its thread 0. The last to arrive merges them all. */
template <typename Op> KERNEL_FN void grid_reduce(typename Op::Value of_block, Reduction<typename Op::Value> reduction)
{
    using Value = typename Op::Value;
    bool last = false;
    if (threadIdx.x == 0) {
        reduction.partials[blockIdx.x] = of_block;
        __threadfence();
        last = atomicInc(reduction.blocks_done, gridDim.x - 1) == gridDim.x - 1;
        __threadfence();
    }
    if (!__syncthreads_or(last))
        return;
    Value total = Op::none();
    for (unsigned block = threadIdx.x; block < gridDim.x; block += blockDim.x) {
        /* Past the L1 cache, which does not see the stores of other multiprocessors. */
        const long long *words = reinterpret_cast<const long long *>(reduction.partials + block);
        total = Op::merge(total, from_words<Value>([&](size_t k) { return __ldcg(words + k); }));
    }
    total = block_reduce<Op>(total);
    if (threadIdx.x == 0)
        *reduction.result = total;
}

#endif
