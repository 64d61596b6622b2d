/* The card, its memory and transfers. */
#include "cuda/gpu.cuh"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>

struct Allocation {
    Allocation *older;
    void *memory;
};

constexpr size_t PINNED_BYTES = size_t{32} << 20;
constexpr int LEAST_CAPABILITY = 75; /* the oldest PTX in the module */

Failure gpu_describe(Gpu *gpu, cudaError_t error, const char *call)
{
    snprintf(gpu->failure, sizeof gpu->failure, "%s (%.*s)", cudaGetErrorString(error),
             static_cast<int>(strcspn(call, "(")), call);
    (void)cudaGetLastError(); /* it is reported now, so no later launch may be blamed for it */
    return gpu->failure;
}

Failure gpu_check_launch(Gpu *gpu, const char *kernel)
{
    gpu_count_launch(gpu);
    const cudaError_t error = cudaGetLastError();
    return error == cudaSuccess ? nullptr : gpu_describe(gpu, error, kernel);
}

Failure gpu_load_symbols(Gpu *gpu, const char *library, int major, const Symbol *symbols, size_t count)
{
    char name[64];
    snprintf(name, sizeof name, "%s.so.%d", library, major);
    void *handle = dlopen(name, RTLD_NOW | RTLD_LOCAL);
    for (size_t k = 0; k < count; k++) {
        void *address = handle ? dlsym(handle, symbols[k].name) : nullptr;
        if (!address) {
            snprintf(gpu->failure, sizeof gpu->failure, "cannot load %s from %s", symbols[k].name, name);
            return gpu->failure;
        }
        memcpy(symbols[k].pointer, &address, sizeof address);
    }
    return nullptr;
}

static Failure find_card(Gpu *gpu, DeviceRequest request, DeviceInfo *info)
{
    int count = 0;
    const cudaError_t found = cudaGetDeviceCount(&count);
    if (found == cudaErrorInsufficientDriver)
        return "no NVIDIA driver was found, or it is older than the CUDA runtime";
    if (found == cudaErrorNoDevice || (found == cudaSuccess && count == 0))
        return "no NVIDIA GPU was found";
    if (found != cudaSuccess)
        return gpu_describe(gpu, found, "cudaGetDeviceCount");
    int card = 0;
    cudaDeviceProp properties;
    if (request.sharer_count > 1)
        CUDA_TRY(gpu, cudaSetDevice(request.sharer % count));
    CUDA_TRY(gpu, cudaGetDevice(&card));
    CUDA_TRY(gpu, cudaGetDeviceProperties(&properties, card));
    if (10 * properties.major + properties.minor < LEAST_CAPABILITY)
        return "the GPU is older than compute capability 7.5";
    size_t free_bytes = 0, total_bytes = 0;
    CUDA_TRY(gpu, cudaMemGetInfo(&free_bytes, &total_bytes));
    *info = DeviceInfo{};
    snprintf(info->description, sizeof info->description, "%s, compute capability %d.%d", properties.name,
             properties.major, properties.minor);
    info->free_bytes = static_cast<double>(free_bytes);
    info->simulated = strstr(properties.name, "simulation") != nullptr;
    return nullptr;
}

Failure gpu_open(void **self, DeviceRequest request, DeviceInfo *info)
{
    Gpu *gpu = static_cast<Gpu *>(*self = calloc(1, sizeof(Gpu)));
    if (!gpu)
        return "out of memory";
    gpu->info = info;
    GPU_TRY(find_card(gpu, request, info));
    CUDA_TRY(gpu, cudaStreamCreateWithFlags(&gpu->stream, cudaStreamNonBlocking));
    CUDA_TRY(gpu, cudaMallocHost(&gpu->pinned, PINNED_BYTES));
    return gpu_allocate(gpu, sizeof *gpu->blocks_done, reinterpret_cast<void **>(&gpu->blocks_done));
}

void gpu_forgive(cudaError_t error)
{
    if (error != cudaSuccess)
        (void)cudaGetLastError();
}

void gpu_close(void *self)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    graphs_close(gpu);
    blas_close(gpu);
    sparse_close(gpu);
    while (Allocation *allocation = gpu->newest) {
        gpu->newest = allocation->older;
        gpu_forgive(cudaFree(allocation->memory));
        free(allocation);
    }
    if (gpu->pinned)
        gpu_forgive(cudaFreeHost(gpu->pinned));
    if (gpu->stream)
        gpu_forgive(cudaStreamDestroy(gpu->stream));
    free(gpu);
}

Failure gpu_allocate(void *self, size_t bytes, void **memory)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    Allocation *allocation = static_cast<Allocation *>(malloc(sizeof(Allocation)));
    if (!allocation)
        return "out of memory";
    *allocation = Allocation{gpu->newest, nullptr};
    gpu->newest = allocation;
    CUDA_TRY(gpu, cudaMalloc(&allocation->memory, bytes));
    CUDA_TRY(gpu, cudaMemsetAsync(allocation->memory, 0, bytes, gpu->stream));
    *memory = allocation->memory;
    return nullptr;
}

Failure gpu_reserve_partials(Gpu *gpu, size_t bytes)
{
    if (bytes > gpu->partials_bytes) {
        GPU_TRY(gpu_allocate(gpu, bytes, &gpu->partials));
        gpu->partials_bytes = bytes;
    }
    return nullptr;
}

static Failure wait_for_stream(Gpu *gpu)
{
    CUDA_TRY(gpu, cudaStreamSynchronize(gpu->stream));
    gpu->info->waits++;
    gpu->pinned_used = 0;
    return nullptr;
}

/* Uploads queue up in the pinned buffer, and the host waits only when that is full. */
Failure gpu_upload(void *self, void *to, const void *from, size_t bytes)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    for (size_t done = 0; done < bytes;) {
        if (gpu->pinned_used == PINNED_BYTES)
            GPU_TRY(wait_for_stream(gpu));
        const size_t part = std::min(bytes - done, PINNED_BYTES - gpu->pinned_used);
        char *slot = gpu->pinned + gpu->pinned_used;
        memcpy(slot, static_cast<const char *>(from) + done, part);
        CUDA_TRY(gpu, cudaMemcpyAsync(static_cast<char *>(to) + done, slot, part, cudaMemcpyHostToDevice, gpu->stream));
        gpu->pinned_used += part;
        done += part;
    }
    return nullptr;
}

/* The stream has read all queued uploads before it overwrites the pinned buffer. */
Failure gpu_download(void *self, void *to, const void *from, size_t bytes)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    for (size_t done = 0; done < bytes; done += PINNED_BYTES) {
        const size_t part = std::min(bytes - done, PINNED_BYTES);
        CUDA_TRY(gpu, cudaMemcpyAsync(gpu->pinned, static_cast<const char *>(from) + done, part, cudaMemcpyDeviceToHost,
                                      gpu->stream));
        GPU_TRY(wait_for_stream(gpu));
        memcpy(static_cast<char *>(to) + done, gpu->pinned, part);
    }
    return nullptr;
}
