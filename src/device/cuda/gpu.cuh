/* The state of the CUDA back end, and the check of every call. */
#ifndef RHEI_CUDA_GPU_CUH
#define RHEI_CUDA_GPU_CUH

#include "backend.h"

#include <cuda_runtime.h>

struct Gpu {
    cudaStream_t stream;
    struct Allocation *newest;
    char *pinned; /* transfers pass through here */
    size_t pinned_used;
    void *partials; /* one value per block of a reduction */
    size_t partials_bytes;
    unsigned *blocks_done;
    struct Blas *blas; /* these two are loaded when a kernel first needs them */
    struct Sparse *sparse;
    struct Recording *recordings;
    bool is_recording;
    cudaEvent_t started, stopped;
    DeviceInfo *info;
    char failure[512];
};

Failure gpu_describe(Gpu *gpu, cudaError_t error, const char *call);

#define CUDA_TRY(gpu, call)                         \
    do {                                            \
        const cudaError_t error = (call);           \
        if (error != cudaSuccess)                   \
            return gpu_describe(gpu, error, #call); \
    } while (0)

#define GPU_TRY(call)                   \
    do {                                \
        const Failure failure = (call); \
        if (failure)                    \
            return failure;             \
    } while (0)

Failure gpu_open(void **self, DeviceRequest request, DeviceInfo *info);
void gpu_close(void *self);
Failure gpu_allocate(void *self, size_t bytes, void **memory);
Failure gpu_upload(void *self, void *to, const void *from, size_t bytes);
Failure gpu_download(void *self, void *to, const void *from, size_t bytes);

Failure gpu_launch(void *self, KernelId kernel, Extent extent, const void *args, void *result);
Failure gpu_launch_chain(void *self, const Stage *stage, int count, int64_t ny);
Failure gpu_begin_recording(void *self);
Failure gpu_end_recording(void *self, void **made);
Failure gpu_replay(void *self, void *recording);
Failure gpu_time(void *self, double *seconds);
void graphs_close(Gpu *gpu);

/* For a failure that has nobody to tell. It must not outlive the back end. */
void gpu_forgive(cudaError_t error);

inline void gpu_count_launch(Gpu *gpu) { gpu->info->launches += !gpu->is_recording; }

/* Only a larger request than before allocates. */
Failure gpu_reserve_partials(Gpu *gpu, size_t bytes);

/* Reports a launch that was refused. */
Failure gpu_check_launch(Gpu *gpu, const char *kernel);

using Launcher = Failure(Gpu *gpu, Extent extent, const void *args, void *result);

/* Each is null for the kernels of other families. */
#define DECLARE_FAMILY(family, prefix) Launcher *FAMILY_SYMBOL(family, prefix)(KernelId kernel);
KERNEL_FAMILIES(DECLARE_FAMILY, generated_launcher)

/* Kernels by cuBLAS and cuSPARSE. These launchers are null for an extent that the library cannot take. */
Launcher *blas_launcher(KernelId kernel, const void *args);
Launcher *sparse_launcher(KernelId kernel, const void *args);
void blas_close(Gpu *gpu);
void sparse_close(Gpu *gpu);

/* Finds functions in a library of the toolkit. Linking these would cost every run 0.4 s and 250 MB. */
struct Symbol {
    const char *name;
    void *pointer; /* to the function pointer that gets its address */
};
Failure gpu_load_symbols(Gpu *gpu, const char *library, int major, const Symbol *symbols, size_t count);

/* The kernel sw_step as one fused pass over tiles in shared memory. */
Launcher sw_launch_tiles, single_sw_launch_tiles;

#endif
