/* The CUDA back end: chooses the launcher of a kernel, and is the module's entry. */
#include "cuda/gpu.cuh"

static Launcher *fused_launcher(KernelId kernel, const void *args)
{
    if (kernel == KERNEL_sw_step || kernel == KERNEL_single_sw_step)
        return kernel == KERNEL_sw_step ? sw_launch_tiles : single_sw_launch_tiles;
    Launcher *const by_blas = blas_launcher(kernel, args);
    return by_blas ? by_blas : sparse_launcher(kernel, args);
}

#define TRY_FAMILY(family, prefix) launcher = launcher ? launcher : FAMILY_SYMBOL(family, prefix)(kernel);

static Failure launch(void *self, KernelId kernel, Extent extent, const void *args, void *result)
{
    Launcher *launcher = fused_launcher(kernel, args);
    KERNEL_FAMILIES(TRY_FAMILY, generated_launcher)
    return launcher(static_cast<Gpu *>(self), extent, args, result);
}

extern "C" __attribute__((visibility("default"))) const Backend *rhei_cuda_backend(void)
{
    static const Backend backend = {RHEI_VERSION, gpu_open,     gpu_close, gpu_allocate,
                                    gpu_upload,   gpu_download, launch,    nullptr};
    return &backend;
}
