/* Sequences of launches as CUDA graphs, and the stopwatch. */
#include "cuda/gpu.cuh"

#include <cstdlib>

struct Recording {
    Recording *older;
    cudaGraphExec_t graph;
};

Failure gpu_begin_recording(void *self)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    CUDA_TRY(gpu, cudaStreamBeginCapture(gpu->stream, cudaStreamCaptureModeThreadLocal));
    gpu->is_recording = true;
    return nullptr;
}

Failure gpu_end_recording(void *self, void **made)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    gpu->is_recording = false;
    cudaGraph_t captured = nullptr;
    CUDA_TRY(gpu, cudaStreamEndCapture(gpu->stream, &captured));
    Recording *recording = static_cast<Recording *>(malloc(sizeof(Recording)));
    const cudaError_t instantiated =
        recording ? cudaGraphInstantiate(&recording->graph, captured, 0) : cudaErrorMemoryAllocation;
    gpu_forgive(cudaGraphDestroy(captured));
    if (instantiated != cudaSuccess) {
        free(recording);
        return gpu_describe(gpu, instantiated, "cudaGraphInstantiate");
    }
    recording->older = gpu->recordings;
    *made = gpu->recordings = recording;
    return nullptr;
}

Failure gpu_replay(void *self, void *recording)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    CUDA_TRY(gpu, cudaGraphLaunch(static_cast<Recording *>(recording)->graph, gpu->stream));
    gpu_count_launch(gpu);
    return nullptr;
}

Failure gpu_time(void *self, double *seconds)
{
    Gpu *gpu = static_cast<Gpu *>(self);
    cudaEvent_t &event = seconds ? gpu->stopped : gpu->started;
    if (!event)
        CUDA_TRY(gpu, cudaEventCreate(&event));
    CUDA_TRY(gpu, cudaEventRecord(event, gpu->stream));
    if (!seconds)
        return nullptr;
    float milliseconds = 0;
    CUDA_TRY(gpu, cudaEventSynchronize(event));
    CUDA_TRY(gpu, cudaEventElapsedTime(&milliseconds, gpu->started, event));
    *seconds = 1e-3 * milliseconds;
    return nullptr;
}

void graphs_close(Gpu *gpu)
{
    while (Recording *recording = gpu->recordings) {
        gpu->recordings = recording->older;
        gpu_forgive(cudaGraphExecDestroy(recording->graph));
        free(recording);
    }
    if (gpu->started)
        gpu_forgive(cudaEventDestroy(gpu->started));
    if (gpu->stopped)
        gpu_forgive(cudaEventDestroy(gpu->stopped));
}
