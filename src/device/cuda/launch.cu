/* The CUDA back end: chooses the launcher of a kernel, and is the module's entry. */
#include "cuda/gpu.cuh"

#define TRY_FAMILY(family, prefix) launcher = launcher ? launcher : FAMILY_SYMBOL(family, prefix)(kernel);

Failure gpu_launch(void *self, KernelId kernel, Extent extent, const void *args, void *result)
{
    Launcher *launcher = blas_launcher(kernel, args);
    launcher = launcher ? launcher : sparse_launcher(kernel, args);
    if (launcher)
        gpu_count_launch(static_cast<Gpu *>(self));
    if (kernel == KERNEL_sw_step || kernel == KERNEL_single_sw_step)
        launcher = kernel == KERNEL_sw_step ? sw_launch_tiles : single_sw_launch_tiles;
    KERNEL_FAMILIES(TRY_FAMILY, generated_launcher)
    return launcher(static_cast<Gpu *>(self), extent, args, result);
}

extern "C" __attribute__((visibility("default"))) const Backend *rhei_cuda_backend(void)
{
    static const Backend backend = {RHEI_VERSION,        gpu_open,          gpu_close,  gpu_allocate,
                                    gpu_upload,          gpu_download,      gpu_launch, gpu_launch_chain,
                                    gpu_begin_recording, gpu_end_recording, gpu_replay, gpu_time};
    return &backend;
}
